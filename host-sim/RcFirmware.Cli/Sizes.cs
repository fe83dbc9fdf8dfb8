using System.Globalization;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Cli;

/// <summary>Writes sizes of change for people.</summary>
internal static class Sizes
{
    /// <summary>Three significant digits.</summary>
    public static double Round(double size) => double.Parse($"{size:G3}", CultureInfo.InvariantCulture);

    public static string Text(double size) => double.IsNaN(size) ? "-" : $"{Round(size):0.############}";

    /// <summary>The settings' word for the quantity, else the recording's, else null.</summary>
    public static string? NameOf(Quantity quantity, Recording recording) =>
        quantity == Quantity.Other ? recording.Quantities.ElementAtOrDefault(0) : Quantities.NameOf(quantity);

    /// <summary>With a space before it, or empty where the settings do not say what the readings are.</summary>
    public static string UnitOf(SettingsFile settings)
    {
        Quantity quantity = Quantities.In(settings)[0];
        string? unit = settings.Text("max-reading") is null ? Quantities.UnitOf(quantity) : null;
        return unit is null ? "" : $" {unit}";
    }
}
