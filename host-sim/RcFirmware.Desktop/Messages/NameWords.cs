using System.Text.RegularExpressions;

namespace RcFirmware.Desktop.Messages;

/// <summary>The words of a name, so that <c>Living Room</c> and <c>living_room</c> compare equal.</summary>
public static partial class NameWords
{
    public static string[] Of(string name) => [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>As Home Assistant would spell them in an entity's id.</summary>
    public static string[] Unaccented(string name) => Of(Accents.Remove(name.ToLowerInvariant()));

    /// <summary>Lower-case letters and digits, without a unit.</summary>
    public static string Key(string name) => Letters(WithoutUnit(name));

    public static string Letters(string name) =>
        string.Concat(Accents.Compose(name).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public static string WithoutUnit(string name) =>
        name.AsSpan().IndexOfAny("([（,") is >= 0 and int unit ? name[..unit] : name;

    /// <summary>Also parted where <c>roomTemp2</c> has a capital and a digit.</summary>
    internal static string[] Finely(string name) => Of(Joint().Replace(name, " "));

    /// <summary>The words without the last run of <paramref name="part"/>, or null if they lack it.</summary>
    internal static string[]? Without(string[] words, string[] part)
    {
        int at = part.Length == 0 ? -1 : words.AsSpan().LastIndexOf(part);
        return at < 0 ? null : [.. words[..at], .. words[(at + part.Length)..]];
    }

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<=\p{Ll})(?=[\p{Lu}\p{N}])")]
    private static partial Regex Joint();
}
