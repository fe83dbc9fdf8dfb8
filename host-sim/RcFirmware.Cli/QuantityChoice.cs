using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Cli;

/// <summary>Brings the settings' quantities into line with the columns that <c>--value-column</c> asks for.</summary>
internal static class QuantityChoice
{
    /// <summary>One column may be any quantity. If it is one of ours, the settings say which.</summary>
    public static SettingsFile ToCalibrate(SettingsFile settings, string[] columns)
    {
        bool isOurs = columns is [string only] && QuantityNames.MentionedIn(only) is not null;
        return columns.Length > 1 || isOurs ? Listing(settings, columns) : settings;
    }

    public static SettingsFile ToReplay(SettingsFile settings, string[] columns)
    {
        Quantity[] set = Quantities.In(settings);
        bool isCalibrated = Array.Exists(settings.ToArray(), setting => setting is { Key: "sigma", Node: not null });
        if (set is [Quantity.Other] && !isCalibrated)
        {
            // Naming a lone quantity brings its range, which settings written by hand do not expect.
            bool hasLists = settings.ToArray()
                .Any(setting => Quantities.MayDiffer(setting.Key) && setting.Value.Contains(':'));
            return columns.Length > 1 || hasLists ? ToCalibrate(settings, columns) : settings;
        }

        if (columns.Length == 0 || (columns.Length == 1 && set.Length == 1))
        {
            return settings;
        }

        SettingsFile listing = Listing(settings, columns);
        string[] lacking = [.. Quantities.In(listing).Except(set).Select(Quantities.NameOf)];
        return lacking.Length == 0
            ? listing
            : throw new InputException(
                $"The settings were not calibrated for {Names.List(lacking)}. Give calibrate the same --value-column.");
    }

    private static SettingsFile Listing(SettingsFile settings, string[] columns) => settings.With(
        "quantity",
        string.Join(',', columns.Select(column => QuantityNames.MentionedIn(column) ?? throw new InputException(
            $"--value-column: '{column}' is not temperature, humidity or pressure. "
            + "Any other quantity must be detected on alone."))));
}
