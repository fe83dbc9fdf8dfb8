using System.Text.RegularExpressions;
using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Messages;

/// <summary>A unit that a message may state. Nodes work in the standard ones: °C, % and hPa.</summary>
/// <param name="Factor">How many of the standard unit one of these is.</param>
/// <param name="Zero">The number that stands for the standard unit's 0.</param>
public sealed partial record Unit(string Symbol, Quantity Quantity, double Factor = 1, double Zero = 0)
{
    // Enough to keep any sensor's resolution, and to drop what the arithmetic adds.
    private const int Decimals = 9;

    public bool IsStandard => Factor == 1 && Zero == 0;

    /// <summary>Null if the text is no unit of temperature, humidity or pressure.</summary>
    public static Unit? Named(string? text) => Degrees().Replace(text ?? "", "").ToLowerInvariant() switch
    {
        "c" or "℃" or "celsius" => new("°C", Quantity.Temperature),
        "f" or "℉" or "fahrenheit" => new("°F", Quantity.Temperature, 1 / 1.8, Zero: 32),
        "k" or "kelvin" => new("K", Quantity.Temperature, Zero: 273.15),
        "%" or "%rh" or "pct" or "percent" => new("%", Quantity.Humidity),
        "hpa" or "mbar" or "mb" => new("hPa", Quantity.Pressure),
        "pa" => new("Pa", Quantity.Pressure, 0.01),
        "kpa" => new("kPa", Quantity.Pressure, 10),
        "bar" => new("bar", Quantity.Pressure, 1000),
        "mmhg" => new("mmHg", Quantity.Pressure, 1.333224),
        "inhg" => new("inHg", Quantity.Pressure, 33.86389),
        "psi" => new("psi", Quantity.Pressure, 68.94757),
        _ => null,
    };

    public double ToStandard(double number) => IsStandard ? number : Math.Round((number - Zero) * Factor, Decimals);

    [GeneratedRegex("""deg(rees?)?|[°º*\s"_]""", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Degrees();
}
