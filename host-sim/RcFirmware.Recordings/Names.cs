using System.Text.RegularExpressions;
using RcFirmware.Core;

namespace RcFirmware.Recordings;

/// <summary>Matches the names that users type with those in their files.</summary>
public static partial class Names
{
    private const int ListedAtMost = 24;

    /// <summary>
    /// The places of the closest matches: exact, else apart from case, else apart from punctuation,
    /// else without a unit in brackets, so that <c>p1</c> finds <c>P1 (hPa)</c>.
    /// </summary>
    public static int[] Matches(IReadOnlyList<string> names, string wanted)
    {
        Func<string, bool>[] tests =
        [
            name => name == wanted,
            name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase),
            name => Letters(name) is { Length: > 0 } letters && letters == Letters(wanted),
            name => Key(name) is { Length: > 0 } key && key == Letters(wanted),
        ];
        return tests.Select(test => Enumerable.Range(0, names.Count).Where(index => test(names[index])).ToArray())
            .FirstOrDefault(found => found.Length > 0) ?? [];
    }

    /// <summary>The first few names, for a message.</summary>
    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names.Where(name => name.Length > 0)];
        return string.Join(", ", all.Take(ListedAtMost)) + (all.Length > ListedAtMost ? $" and {all.Length - ListedAtMost} more" : "");
    }

    internal static int Find(IReadOnlyList<string> names, string wanted, string path, string kind) => Matches(names, wanted) switch
    {
        [int only] => only,
        [] => throw new InputException($"{path} has no {kind} '{wanted}'. It has: {List(names)}."),
        int[] many => throw new InputException($"{path} has more than one {kind} '{wanted}': {List(many.Select(index => names[index]))}."),
    };

    /// <summary>Lower-case letters and digits, without a unit in brackets.</summary>
    internal static string Key(string name) => Letters(Bracketed().Replace(name, ""));

    private static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    [GeneratedRegex(@"[(\[（].*")]
    private static partial Regex Bracketed();
}
