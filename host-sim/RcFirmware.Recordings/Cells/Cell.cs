using System.Collections.Frozen;

namespace RcFirmware.Recordings.Cells;

internal enum CellKind
{
    Missing,
    Text,
    Number,
    Date,
    Clock,
    DateAndClock,
}

/// <summary>Tells by its shape what a cell holds.</summary>
internal static class Cell
{
    private const int LongestQuoted = 40;

    private static readonly FrozenSet<string> MissingWords = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "", "-", "--", "---", "?", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "nil", "\\N",
        "unavailable", "unknown", "inf", "-inf", "infinity", "-infinity");

    public static bool IsMissing(string cell) => MissingWords.Contains(cell);

    public static bool IsTime(CellKind kind) => kind > CellKind.Number;

    /// <summary>
    /// Text with no digit, such as <c>M</c> or <c>ERR</c>, cannot be a reading that was misunderstood.
    /// </summary>
    public static bool IsWord(string cell) => !cell.AsSpan().ContainsAnyInRange('0', '9');

    public static CellKind KindOf(string cell)
    {
        if (IsMissing(cell))
        {
            return CellKind.Missing;
        }

        if (IsWord(cell))
        {
            return CellKind.Text;
        }

        // Digits alone may spell a date, but only a whole column can show that.
        if (NumberFormat.Plain(cell) is not null)
        {
            return CellKind.Number;
        }

        return TimeSpelling.Of(cell)?.Kind ?? (NumberFormat.IsNumber(cell) ? CellKind.Number : CellKind.Text);
    }

    /// <summary>In quotation marks and on one short line, for a message.</summary>
    public static string Quote(string cell) =>
        $"'{(cell.Length > LongestQuoted ? cell[..LongestQuoted] + "…" : cell).ReplaceLineEndings(" ")}'";
}
