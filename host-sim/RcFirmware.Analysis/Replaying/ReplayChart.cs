using System.Collections;
using RcFirmware.Analysis.Plots;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Replaying;

/// <summary>Draws a replay: the readings, the statistics against their thresholds, and the alarms.</summary>
public sealed class ReplayChart
{
    private const int MostColouredNodes = 7;
    private const int MostMarks = 500;
    private const int Black = 6;
    private const int Break = -1;

    private readonly Recording _recording;
    private readonly int[] _slots;
    private readonly bool _onCalendar;

    private ReplayChart(Recording recording)
    {
        _recording = recording;
        _slots =
        [
            .. recording.Stretches.SelectMany(stretch =>
                Enumerable.Range(stretch.FirstSlot, stretch.SlotCount).Append(Break)).SkipLast(1),
        ];

        // Long gaps would squeeze the readings into slivers, and files with no dates have no calendar.
        _onCalendar = recording.TimeOf(0).Year > DateTime.UnixEpoch.Year
            && (recording.TimeOf(recording.SlotCount - 1) - recording.TimeOf(0)) / recording.Duration is > 0.9 and < 2;
    }

    public static Chart Of(Replay replay, Comparison? comparison, string title) =>
        new ReplayChart(replay.Recording).Draw(replay, comparison, title);

    /// <summary>As in "above -15".</summary>
    public static string Beyond(Direction direction, double limit) =>
        $"{(direction == Direction.Up ? "above" : "below")} {limit}";

    private static void AddLimits(Panel panel, NetworkPlan plan, int quantityIndex)
    {
        DetectionSettings detection = plan.Detection();
        IEnumerable<(Direction Direction, double Value)> limits =
            from index in Enumerable.Range(0, plan.Nodes)
            let node = plan.SettingsOf(index, detection)
            from limit in node.Limits
            where limit.Quantity == node.Sensors[quantityIndex].Quantity
            select (limit.Direction, limit.Value);
        foreach ((Direction direction, double value) in limits.Distinct())
        {
            panel.Level($"alarm {Beyond(direction, value)}", value);
        }
    }

    private Chart Draw(Replay replay, Comparison? comparison, string title)
    {
        string hours = _recording.Stretches.Count > 1 ? "recorded hours, gaps closed up" : "hours";
        var chart = new Chart(title, _onCalendar ? new ChartAxis("UTC", AxisScale.Time) : new ChartAxis(hours));
        for (int index = 0; index < Math.Max(1, _recording.Quantities.Count); index++)
        {
            string name = _recording.Quantities.ElementAtOrDefault(index) ?? "reading";
            Panel panel = chart.AddPanel(new ChartAxis(name));
            AddReadings(panel, _recording.Of(index));
            AddLimits(panel, replay.Plan, index);
        }

        DetectionSettings detection = replay.Plan.Detection();
        if (detection.Statistic != PageStatistic.Bank && detection.Threshold < DetectionSettings.NoThreshold)
        {
            AddStatistic(chart, "network's sum", replay.Statistic, detection.Threshold, replay.IsRelative);
        }

        if (detection.Statistic != PageStatistic.Sum && detection.LoneThreshold < DetectionSettings.NoThreshold)
        {
            AddStatistic(chart, "highest lone sum", replay.LoneStatistic, detection.LoneThreshold, replay.IsRelative);
        }

        if (comparison is not null)
        {
            IEnumerable<string> names = comparison.Runs.Select(run => run.Node ?? run.Detector);
            AddDetectorRuns(chart.AddPanel(ChartAxis.Rows([.. names])), comparison);
        }

        foreach (Alarm alarm in replay.Alarms.Take(MostMarks))
        {
            string change = alarm.Direction == Direction.Up ? "alarm, up" : "alarm, down";
            chart.Mark(alarm.Limit is null ? change : "alarm, limit", PlaceOf(alarm.Slot));
        }

        return chart;
    }

    private void AddReadings(Panel panel, Recording quantity)
    {
        foreach ((int node, string name) in _recording.Nodes.Index())
        {
            Curve readings = CurveOf(slot => quantity.Reading(node, slot));
            _ = _recording.Nodes.Count > MostColouredNodes
                ? panel.Faint("sensors", name, CurveOf(PlaceOf), readings)
                : panel.Line(name, CurveOf(PlaceOf), readings);
        }
    }

    private void AddStatistic(Chart chart, string name, float[] values, double threshold, bool isRelative)
    {
        chart.AddPanel(new ChartAxis(isRelative ? $"{name} / threshold" : name, Minimum: 0))
            .Line("", CurveOf(PlaceOf), CurveOf(slot => values[slot]), Black)
            .Level("threshold", isRelative ? 1 : threshold);
    }

    private void AddDetectorRuns(Panel panel, Comparison comparison)
    {
        foreach ((int index, DetectorRun run) in comparison.Runs.Index())
        {
            int row = comparison.Runs.Count - index;
            double[] places = [.. run.Alarms.Select(alarm => PlaceOf(alarm.Slot))];
            bool isColoured = run.Node is not null && _recording.Nodes.Count <= MostColouredNodes;
            int colour = isColoured ? Names.Matches(_recording.Nodes, run.Node!)[0] : Black;
            panel.Markers("", places, [.. places.Select(_ => (double)row)], colour);
        }
    }

    private double PlaceOf(int slot) =>
        _onCalendar ? (_recording.TimeOf(slot) - DateTime.UnixEpoch).TotalSeconds : slot * _recording.Slot.TotalHours;

    private Curve CurveOf(Func<int, double> valueOf) => new(_slots, valueOf);

    /// <summary>Values by slot, broken at each gap, without a copy of a million of them.</summary>
    private sealed class Curve(int[] slots, Func<int, double> valueOf) : IReadOnlyList<double>
    {
        public int Count => slots.Length;

        public double this[int index] => slots[index] == Break ? double.NaN : valueOf(slots[index]);

        public IEnumerator<double> GetEnumerator() =>
            Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
