using System.Security.Cryptography;
using System.Text;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Analysis.Replaying;

/// <summary>
/// Keeps every detector's threshold in a settings file, for comparing them later without the quiet
/// recording. They are comments, so boards pass over them, each holding a line of settings.
/// </summary>
public static class ComparisonNotes
{
    // The 1 is the version of these lines.
    private const string Prefix = "#compare-1 ";

    // The thresholds hold only while these keys do.
    private static readonly string[] BasisKeys =
    [
        "slot", "model", "shift", "sigma-ratio", "mixture-share", "mixture-ratio", "direction", "evidence", "threshold",
        "lone-threshold",
        "alarm-hold", "rule", "settling", "exchange-rate", "mean", "sigma", "baseline", "drift", "clip", "leap",
        "rise-factor", "fall-factor", "lone-shift", "lone-rise-factor", "lone-fall-factor",
    ];

    /// <summary>One for each of the settings' quantities.</summary>
    public static Thresholds[] Read(string path, SettingsFile settings)
    {
        string[] notes = [.. TextFile.ReadAllText(path).Split('\n').Select(line => line.Trim())];
        if (!notes.Contains(Basis(settings)))
        {
            throw new InputException(notes.Any(line => line.StartsWith(Prefix, StringComparison.Ordinal))
                ? $"--compare: the settings are no longer those that {path} was calibrated with, "
                    + "so the detectors' false-alarm rates would differ. Run rcnet calibrate again."
                : "--compare needs a settings file that rcnet calibrate made from a recording, "
                    + $"and {path} is not one.");
        }

        return [.. Quantities.In(settings).Select(quantity => new Thresholds(
            Number(Of("sum").For(quantity), "threshold"),
            Number(Of("bank").For(quantity), "lone-threshold"),
            Number(Of("hybrid").For(quantity), "threshold"),
            Number(Of("hybrid").For(quantity), "lone-threshold"),
            Of("alone").ToArray().Select(setting => setting.Node).OfType<string>().Distinct()
                .ToDictionary(
                    node => node, node => Number(Of("alone").For(quantity).With("node-name", node), "threshold"))))];

        // Other lines are left blank, so that an error names the right one.
        SettingsFile Of(string detector) => SettingsFile.Parse(
            string.Join(
                '\n',
                notes.Select(line =>
                    line.StartsWith($"{Prefix}{detector} ", StringComparison.Ordinal)
                        ? line[(Prefix.Length + detector.Length)..]
                        : "")), path);

        double Number(SettingsFile file, string key) => file.Text(key) is null
            ? throw new InputException(
                $"--compare: some of the {Prefix}lines of {path} are missing. Run rcnet calibrate again.")
            : file.Number(key, 0, 0, DetectionSettings.NoThreshold);
    }

    internal static IEnumerable<string> Lines(Thresholds[] thresholds, SettingsFile settings)
    {
        Quantity[] quantities = Quantities.In(settings);
        return
        [
            Basis(settings),
            Line("sum", "threshold", each => each.Sum),
            Line("bank", "lone-threshold", each => each.Bank),
            Line("hybrid", "threshold", each => each.HybridSum),
            Line("hybrid", "lone-threshold", each => each.HybridLone),
            .. thresholds[0].Alone.Keys.Select(node => Line("alone", "threshold", each => each.Alone[node], node)),
        ];

        string Line(string detector, string key, Func<Thresholds, double> pick, string? node = null)
        {
            string value = PerQuantity.List(quantities, index => $"{Thresholds.Rounded(pick(thresholds[index]))}");
            return $"{Prefix}{detector} {SettingsText.Line(key, value, node)}";
        }
    }

    private static string Basis(SettingsFile settings)
    {
        IEnumerable<string> lines = settings.ToArray().Where(setting => BasisKeys.Contains(setting.Key))
            .Select(setting => SettingsText.Line(setting.Key, setting.Value, setting.Node))
            .Order(StringComparer.Ordinal);
        return $"{Prefix}basis "
            + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))), 0, 4);
    }
}
