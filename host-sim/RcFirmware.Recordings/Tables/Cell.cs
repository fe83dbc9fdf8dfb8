using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace RcFirmware.Recordings.Tables;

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
internal static partial class Cell
{
    private const string Month = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
    private const string Date = @"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/]\d\d?[-/](\d\d){1,2}|\d\d?\.\d\d?\.(\d\d){1,2}"
        + $@"|([a-z]+,? )?(\d\d?[- ]{Month}[- ](\d\d){{1,2}}|{Month} +\d\d?,? \d{{4}}))";

    private const string Clock = @"\d\d?:\d\d(:\d\d([.,]\d+)?)?(\s?[ap]m)?( ?[a-z]{1,5})?( ?[-+]\d\d?(:?\d\d)?)?( [a-z]{3,5})?";

    private static readonly FrozenSet<string> MissingWords = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "", "-", "--", "---", "?", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "nil", "\\N", "unavailable", "unknown", "inf", "-inf", "infinity", "-infinity");

    public static bool IsMissing(string cell) => MissingWords.Contains(cell);

    public static CellKind KindOf(string cell) =>
        IsMissing(cell) ? CellKind.Missing
        : DateAndClockShape().IsMatch(cell) ? CellKind.DateAndClock
        : DateShape().IsMatch(cell) ? CellKind.Date
        : ClockShape().IsMatch(cell) ? CellKind.Clock
        : NumberFormat.IsNumber(cell) ? CellKind.Number
        : CellKind.Text;

    [GeneratedRegex($"^{Date}(T|_|,? +){Clock}$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex DateAndClockShape();

    [GeneratedRegex($"^{Date}$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex DateShape();

    [GeneratedRegex($"^{Clock}$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex ClockShape();
}
