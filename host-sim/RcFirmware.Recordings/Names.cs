using System.Text.RegularExpressions;
using RcFirmware.Core;
using RcFirmware.Desktop.Messages;

namespace RcFirmware.Recordings;

/// <summary>Matches the names that users type with those in their files.</summary>
public static partial class Names
{
    /// <summary>For the only node of a file that does not name it.</summary>
    internal const string Unnamed = "sensor";

    private const int ListedAtMost = 24;

    /// <summary>
    /// The places of the closest matches: exact, else apart from case, else apart from punctuation,
    /// else without a unit in brackets or after a comma, so that <c>p1</c> finds <c>P1 (hPa)</c>.
    /// </summary>
    public static int[] Matches(IReadOnlyList<string> names, string wanted)
    {
        Func<string, bool>[] tests =
        [
            name => name == wanted,
            name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase),
            name => Letters(name) is { Length: > 0 } letters && letters == Letters(wanted),
            name => Letters(Bracketed().Replace(name, "")) is { Length: > 0 } letters && letters == Letters(wanted),
            name => Key(name) is { Length: > 0 } key && key == Letters(wanted),
        ];
        return tests.Select(test => Enumerable.Range(0, names.Count).Where(index => test(names[index])).ToArray())
            .FirstOrDefault(found => found.Length > 0) ?? [];
    }

    /// <summary>The first few names, for a message.</summary>
    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names.Where(name => name.Length > 0)];
        return string.Join(", ", all.Take(ListedAtMost))
            + (all.Length > ListedAtMost ? $" and {all.Length - ListedAtMost} more" : "");
    }

    internal static int Find(IReadOnlyList<string> names, string wanted, string path, string kind) =>
        Matches(names, wanted) switch
        {
            [int only] => only,
            [] => throw new InputException($"{path} has no {kind} '{wanted}'. It has: {List(names)}."),
            int[] many =>
                throw new InputException(
                    $"{path} has more than one {kind} '{wanted}': {List(many.Select(index => names[index]))}."),
        };

    /// <summary>
    /// Joins again the pieces of any name that holds a comma, which a list on the command line has split.
    /// </summary>
    internal static IReadOnlyList<string> Regroup(IReadOnlyList<string> pieces, IReadOnlyList<string> names)
    {
        string[] withCommas = [.. names.Where(name => name.Contains(',')).Distinct()];
        List<string> whole = [];
        for (int start = 0; start < pieces.Count;)
        {
            string Joined(int count) => string.Join(", ", pieces.Skip(start).Take(count));
            int taken = Enumerable.Range(2, pieces.Count - start - 1)
                .LastOrDefault(count => withCommas.Any(name => IsSpeltBy(name, Joined(count))), 1);
            whole.Add(Joined(taken));
            start += taken;
        }

        return whole;
    }

    /// <inheritdoc cref="NameWords.Key"/>
    internal static string Key(string name) => NameWords.Key(name);

    private static bool IsSpeltBy(string name, string typed) =>
        Letters(typed) == Letters(name) || Letters(typed) == Letters(Bracketed().Replace(name, ""));

    private static string Letters(string name) => NameWords.Letters(name);

    [GeneratedRegex(@"[(\[（].*")]
    private static partial Regex Bracketed();
}
