using RcFirmware.Analysis.Surveys;
using RcFirmware.Cli.Commands.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Cli.Commands.Calibrate;

/// <summary>
/// Tells people what calibrating from a recording found: first what the network will notice, then how.
/// </summary>
internal sealed class CalibrateReport(Recording recording, RecordingCalibration calibration)
{
    private static readonly string[] ShownKeys =
    [
        "statistic", "threshold", "lone-threshold", "direction", "baseline", "drift", "shift", "clip", "leap",
        "exchange-rate", "settling",
    ];

    public void Print(string path)
    {
        Console.WriteLine($"Quiet recording: {ReplayReport.Summary(recording)}.");
        if (calibration.Quantities[0].Page is not null)
        {
            Console.WriteLine($"Calibrated for one false alarm in {Time(calibration.IntervalSlots)}.");
        }

        foreach (QuantityCalibration quantity in calibration.Quantities)
        {
            Console.WriteLine(
                calibration.Quantities.Count > 1 ? $"\n{Quantities.NameOf(quantity.Quantity).ToUpperInvariant()}" : "");
            string unit = Sizes.UnitOf(quantity.Settings);
            PrintGoal(quantity.Page?.Goal, unit);
            PrintSensitivity(quantity.Page?.Sensitivity, unit);
            PrintDetails(quantity);
        }

        Console.WriteLine($"Wrote {path}.");
    }

    private void PrintGoal(GoalResult? result, string unit)
    {
        if (result is null)
        {
            return;
        }

        ChangeGoal goal = result.Goal;
        string change = goal.OverSlots > 1
            ? $"A change of {Sizes.Text(goal.Size)}{unit} over {Time(goal.OverSlots)}"
            : $"A sudden change of {Sizes.Text(goal.Size)}{unit}";
        string delay = result.DelaySlots is double slots ? $", usually {Time(slots)} after it starts" : "";
        Console.WriteLine($"{change} at every sensor is found {result.Found} times in {result.Trials}{delay}.");
        Console.WriteLine(
            $"A movement of {Sizes.Text(goal.IgnoredSize)}{unit} is ignored {result.ThirdsIgnored} times in "
            + $"{result.Trials}.");
    }

    private void PrintSensitivity(Sensitivity? sensitivity, string unit)
    {
        if (sensitivity is null)
        {
            return;
        }

        List<string[]> rows =
        [
            Row("Sudden, at every sensor", sensitivity.Step),
            Row($"Over {Time(Sensitivity.GradualSlots)}, at every sensor", sensitivity.Gradual),
        ];
        if (recording.Nodes.Count > 1)
        {
            rows.Add(Row("Sudden, at one sensor", sensitivity.StepAtOne));
        }

        Console.WriteLine($"The smallest changes found 9 times in 10{(unit == "" ? ", in the sensors' units" : "")}:");
        Output.Table(["Change", "Size", "Usual delay"], rows);

        string[] Row(string name, DetectableChange? change) =>
            change is null ? [name, "none", "-"] : [name, Sizes.Text(change.Size) + unit, Time(change.DelaySlots)];
    }

    private static void PrintDetails(QuantityCalibration quantity)
    {
        Console.WriteLine("The sensors, and their noise (sigma):");
        Output.Table(
            ["Node", "Level", "Sigma", "Resolution", "Longest repeat"],
            quantity.Sensors.Select(sensor => new[]
            {
                sensor.Node, $"{sensor.Mean:G6}", Sizes.Text(sensor.Sigma), Sizes.Text(sensor.Resolution),
                $"{sensor.LongestRepeat}",
            }));
        if (quantity.Page is { } page)
        {
            IEnumerable<string> settings = ShownKeys.Where(key => quantity.Settings.Text(key) is not null)
                .Select(key => $"{key} {quantity.Settings.Text(key)}");
            Console.WriteLine($"Settings: {string.Join(", ", settings)}.");
            Console.WriteLine($"Alarms in the quiet recording itself: {page.QuietAlarms}.");
        }
    }

    private string Time(double slots) => Durations.Describe(recording.Slot * slots);
}
