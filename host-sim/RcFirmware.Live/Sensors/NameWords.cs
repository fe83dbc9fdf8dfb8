using System.Text.RegularExpressions;

namespace RcFirmware.Live.Sensors;

/// <summary>The words of a name, so that <c>Living Room</c> and <c>living_room</c> compare equal.</summary>
internal static partial class NameWords
{
    // The tool carries no tables of cultures, which is where .NET keeps these.
    private const string Accented = "àáâãäåąçćčďèéêëęěìíîïłñńňòóôõöøőřśšťùúûüůűýÿźżž";
    private const string Plain = "aaaaaaacccdeeeeeeiiiilnnnooooooorsstuuuuuuyyzzz";

    public static string[] Of(string name) => [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>As Home Assistant would spell them in an entity's id.</summary>
    public static string[] Unaccented(string name) => Of(string.Concat(name.ToLowerInvariant().Select(Unaccented)));

    /// <summary>The words without the last run of <paramref name="part"/>, or null if they lack it.</summary>
    public static string[]? Without(string[] words, string[] part)
    {
        int at = part.Length == 0 ? -1 : words.AsSpan().LastIndexOf(part);
        return at < 0 ? null : [.. words[..at], .. words[(at + part.Length)..]];
    }

    private static string Unaccented(char letter) => letter switch
    {
        'ß' => "ss",
        'æ' => "ae",
        _ when Accented.IndexOf(letter, StringComparison.Ordinal) is >= 0 and int place => Plain[place].ToString(),
        _ => letter.ToString(),
    };

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Word();
}
