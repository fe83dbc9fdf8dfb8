using System.Text.RegularExpressions;
using RcFirmware.Desktop.Messages;

namespace RcFirmware.Recordings;

/// <summary>Finds a quantity under the names that files give it.</summary>
public static class QuantityNames
{
    // The first of each is ours. A letter counts only before a number, as in t1.
    private static readonly string[][] Spellings =
    [
        ["temperature", "temperatur", "temperatura", "tempc", "tempf", "temp", "^tc$", @"t(?=\d)"],
        [
            "humidity", "relative[ _]?humidity", "humid", "hum", "luftfeuchtigkeit", "luftfeuchte", "feuchte", "rh",
            @"h(?=\d)",
        ],
        ["pressure", "press", "pres", "luftdruck", "baro", @"p(?=\d)"],
    ];

    private static readonly Regex[] Words = [.. Spellings.Select(WordAmong)];

    /// <summary>
    /// The places of the names that are this quantity and no more: <c>temperature</c> finds <c>Temp (°C)</c>.
    /// </summary>
    public static int[] Matches(IReadOnlyList<string> names, string wanted) =>
        Names.Matches(names, wanted) is [_, ..] found
            ? found
            : [.. Enumerable.Range(0, names.Count).Where(index => Without(names[index], wanted) == "")];

    /// <summary>Ours for the quantity that a name mentions. Null if it mentions none that boards measure.</summary>
    public static string? MentionedIn(string name) =>
        Array.FindIndex(Words, word => word.IsMatch(name)) is >= 0 and int index ? Spellings[index][0] : null;

    /// <summary>
    /// Whose quantity it is: <c>hall</c>, of <c>hall_temperature</c>. Null if the name does not mention it.
    /// </summary>
    public static string? Without(string name, string quantity)
    {
        int known =
            Array.FindIndex(Spellings, spellings => spellings.Contains(quantity, StringComparer.OrdinalIgnoreCase));
        Regex word = known >= 0 ? Words[known] : WordAmong([Regex.Escape(quantity)]);
        name = NameWords.WithoutUnit(name);
        if (word.Matches(name) is not [.., Match last])
        {
            return null;
        }

        char[] marks = [' ', '_', '-', '.', '/', '%', ':'];
        string[] around = [name[..last.Index].Trim(marks), name[(last.Index + last.Length)..].Trim(marks)];
        return string.Join('_', around.Where(part => part.Length > 0));
    }

    // A word begins after anything but a letter, or where a capital follows a small letter.
    private static Regex WordAmong(string[] spellings)
    {
        const string Start = @"((?<!\p{L})|(?<=\p{Ll})(?=\p{Lu}))";
        const string End = @"(?!\p{Ll})(?<!\p{Lu}(?=\p{Lu}))";
        return new Regex($"{Start}(?i:{string.Join('|', spellings)}){End}");
    }
}
