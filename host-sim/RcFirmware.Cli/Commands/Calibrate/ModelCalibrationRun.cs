using System.CommandLine;
using RcFirmware.Analysis.Calibration;
using RcFirmware.Analysis.Evaluation;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli.Commands.Calibrate;

/// <summary><c>rcnet calibrate</c> without recordings: settings for sensors that behave as the model does.</summary>
internal static class ModelCalibrationRun
{
    private static readonly string[] Calibrated = ["threshold", "lone-threshold", "settling", "margin"];

    /// <param name="falseAlarmEveryMs">The time between false alarms, where it was given as a duration.</param>
    public static void Run(ParseResult parsed, ModelFlags model, double? falseAlarmEveryMs, string outPath, bool json)
    {
        NetworkPlan asked = model.Plan(parsed);
        DetectionSettings detection = asked.Detection();
        double? interval = falseAlarmEveryMs / detection.SlotMs ?? parsed.GetValue(model.FalseAlarmSlots);
        if (detection.Task == NodeTask.Page && interval is not (>= 10 and <= 1e12)
            && parsed.GetResult("--threshold") is null)
        {
            throw new InputException(
                "Give a time between false alarms of 10 to 1e12 slots: --false-alarm-every 30d, "
                + "or --false-alarm-slots 10000.");
        }

        NetworkPlan found = model.Calibrate(parsed, ModelCalibration.ForModelSensors(asked), interval);
        SettingsFile settings = Calibrated
            .Where(key => found.Settings.Text(key) is not null)
            .Aggregate(asked.Settings, (all, key) => all.With(key, found.Settings.Text(key)!));
        string text = Describe(settings, asked, detection.Task == NodeTask.Page ? interval : null);
        CalibrationFile.Write(outPath, text, settings, model.Settings.Path(parsed));
        FasterRule? faster = Output.WithProgress("Trying the other rule", progress =>
            FasterRule.Find(found, interval, new Experiment(model.SeedOf(parsed), progress).Part(2, 0, 1)));
        Report(settings, faster, outPath, json);
    }

    private static string Describe(SettingsFile settings, NetworkPlan plan, double? interval) => string.Join('\n',
    [
        $"# Calibrated on a model: {plan.Describe()}"
            + (interval is null ? "." : $", {interval:N0} slots between false alarms."),
        "# It assumes independent noise. Set mean and sigma to your sensors' quiet level and noise, "
            + "or calibrate on a recording.",
        SettingsText.Line("format", $"{SettingsFile.Format}"),
        .. settings.WithDefault("mean", "0").WithDefault("sigma", "1").ToArray()
            .Where(setting => setting.Key != "format")
            .Select(setting => SettingsText.Line(setting.Key, setting.Value, setting.Node)),
        "",
    ]);

    private static void Report(SettingsFile settings, FasterRule? faster, string outPath, bool json)
    {
        var detection = new DetectionSettings(settings);
        double? Found(string key, double value) => settings.Text(key) is null ? null : value;
        if (json)
        {
            Output.Json(new
            {
                Out = outPath,
                detection.Task,
                Threshold = Found("threshold", detection.Threshold),
                LoneThreshold = Found("lone-threshold", detection.LoneThreshold),
                Settling = Found("settling", detection.Settling),
                Margin = Found("margin", detection.Margin),
                detection.Rule,
                FasterRule = faster,
            });
            return;
        }

        foreach (string key in Calibrated.Where(key => settings.Text(key) is not null))
        {
            Console.WriteLine(SettingsText.Line(key, settings.Text(key)!));
        }

        Console.WriteLine(
            $"Wrote {outPath}. Check it with 'rcnet evaluate --config {outPath}' and the same network flags.");
        if (faster is not null)
        {
            string rule = faster.Rule.ToString().ToLowerInvariant();
            Console.WriteLine($"This network would decide clearly sooner under rule = {rule}: in about "
                + $"{faster.Slots:0.#} slots, against {faster.PresentSlots:0.#}. To use it, "
                + $"calibrate with --rule {rule}.");
        }
    }
}
