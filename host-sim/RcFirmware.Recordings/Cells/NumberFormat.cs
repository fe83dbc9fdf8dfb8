using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using RcFirmware.Core;

namespace RcFirmware.Recordings.Cells;

/// <summary>
/// Reads one column's numbers: with a decimal point or comma, grouped thousands, and a unit after them.
/// </summary>
/// <param name="decimalComma">Null if neither the user nor the file shows which mark is used.</param>
/// <param name="semicolons">
/// They separate the cells, as a spreadsheet writes them where the comma is the decimal mark.
/// </param>
internal sealed partial class NumberFormat(string path, bool? decimalComma, bool semicolons)
{
    private static readonly SearchValues<char> Digits = SearchValues.Create("0123456789,.-");

    /// <summary>The first that stood after a number.</summary>
    public string? Unit { get; private set; }

    /// <summary>The column holds several quantities, so its units may differ.</summary>
    public bool MixesUnits { get; set; }

    public static bool IsNumber(string cell) =>
        Split(cell, out string digits, out _) && (Read(digits, '.') ?? Read(digits, ',')) is not null;

    /// <summary>A number as a program writes it. Null for anything else.</summary>
    public static double? Plain(string digits) =>
        double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    /// <summary>Null if every cell can be read with either mark.</summary>
    public static bool? ShowsDecimalComma(IEnumerable<string> cells)
    {
        foreach (string cell in cells)
        {
            if (Split(cell, out string digits, out _) && (Read(digits, '.') is null) != (Read(digits, ',') is null))
            {
                return Read(digits, '.') is null;
            }
        }

        return null;
    }

    /// <summary>Null if the cell is no number, or has another unit than those before it.</summary>
    public double? Parse(string cell, int line)
    {
        if (decimalComma != true && Plain(cell) is double plain)
        {
            return plain;
        }

        if (!Split(cell, out string digits, out string unit)
            || (unit.Length > 0 && unit != (Unit ??= unit) && !MixesUnits))
        {
            return null;
        }

        (double? withPoint, double? withComma) = (Read(digits, '.'), Read(digits, ','));
        if (withPoint is null || withComma is null || withPoint == withComma)
        {
            return withPoint ?? withComma;
        }

        if (decimalComma is null && digits.Contains(',') && !semicolons)
        {
            throw new InputException($"{path} line {line}: '{cell}' could be {withComma} or {withPoint}. "
                + "Say which with --decimal comma or --decimal point.");
        }

        return decimalComma ?? digits.Contains(',') ? withComma : withPoint;
    }

    private static bool Split(string cell, out string digits, out string unit)
    {
        if (!cell.AsSpan().ContainsAnyExcept(Digits))
        {
            (digits, unit) = (cell, "");
            return true;
        }

        Match match = NumberAndUnit().Match(cell.Replace('−', '-'));
        (digits, unit) = (match.Groups[1].Value, match.Groups[2].Value);
        return match.Success;
    }

    private static double? Read(string digits, char decimalMark)
    {
        int mark = digits.IndexOf(decimalMark);
        string whole = mark < 0 ? digits : digits[..mark];
        if (GroupedThousands().IsMatch(whole))
        {
            digits = string.Concat(whole.Where(letter => char.IsAsciiDigit(letter) || letter == '-'))
                + digits[whole.Length..];
        }

        return decimalMark == ',' && digits.Contains('.') ? null : Plain(digits.Replace(decimalMark, '.'));
    }

    [GeneratedRegex(
        @"^([-+]?[0-9.,](?:[0-9.,]|[\u00a0\u202f'][0-9])*(?:[eE][-+]?[0-9]+)?)\s?([\p{L}°℃℉%*][\p{L}°%/³ ]{0,7})?$")]
    private static partial Regex NumberAndUnit();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?:[.,\u00a0\u202f'][0-9]{3})+$")]
    private static partial Regex GroupedThousands();
}
