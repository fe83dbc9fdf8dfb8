using System.Text.RegularExpressions;
using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Messages;

/// <summary>How well a key fits a field. Of several keys for one quantity, the best is read.</summary>
internal enum Fit
{
    Exact,
    OtherSpelling,
    OtherUnit,
}

/// <summary>One number of a message.</summary>
/// <param name="Key">The JSON key or the topic's level that names it.</param>
/// <param name="Number">NaN where the sensor says that it has none.</param>
/// <param name="Unit">Null if the message states none.</param>
public sealed partial record Measurement(Field Field, string Key, double Number, Unit? Unit)
{
    /// <summary>In °C, % or hPa.</summary>
    public double Value => Unit?.ToStandard(Number) ?? Number;

    /// <summary>The JSON object that holds it. Empty at the top of the message.</summary>
    internal string Group { get; init; } = "";

    /// <summary>What tells it from the device's other sensors, such as <c>DS18B20-2</c>.</summary>
    internal string Part { get; init; } = "";

    internal Fit Fit { get; init; }

    /// <summary>Parts <c>19.5 °C</c>. The number is NaN if the text does not begin with one.</summary>
    internal static (double Number, string Unit) Split(string text)
    {
        text = text.Trim().Trim('"');
        double whole = Literal.Number(text);
        (double number, string unit) = double.IsNaN(whole) && NumberAndUnit().Match(text) is { Success: true } match
            ? (Literal.Number(match.Groups[1].Value), match.Groups[2].Value)
            : (whole, "");
        return (double.IsFinite(number) ? number : double.NaN, unit);
    }

    /// <param name="text">The number, and perhaps its unit.</param>
    /// <param name="stated">Units that the message gives elsewhere, the nearest first.</param>
    internal static Measurement Of(Field field, string key, string text, params IEnumerable<Unit?> stated)
    {
        (double number, string suffix) = Split(text);
        Unit? own = Unit.Named(suffix);
        bool isOtherQuantity = suffix.Length > 0 && field.Quantity != Quantity.Other && own?.Quantity != field.Quantity;
        Unit? unit = stated.Prepend(own).FirstOrDefault(each => each?.Quantity == field.Quantity);
        return new Measurement(field, key, isOtherQuantity ? double.NaN : number, unit);
    }

    internal static Fit FitOf(MeasureName name) =>
        name.Unit is { IsStandard: false } ? Fit.OtherUnit : Fit.OtherSpelling;

    [GeneratedRegex(@"^([-+]?[\d.,]+) ?([\p{L}°º℃℉%*][\p{L}°%/³ ]{0,11})$")]
    private static partial Regex NumberAndUnit();
}
