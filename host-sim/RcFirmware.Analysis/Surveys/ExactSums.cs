using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// Page's sums over a survey, as a computer that saw every score would keep them: either the network's, one for each
/// direction, or the lone ones, for each sensor and direction. They need no gossip, so hundreds of choices can be
/// compared in the time that real nodes need for one.
/// </summary>
internal sealed class ExactSums
{
    // A short change takes so many slots, and then the baseline's memory to die away.
    private const double ShortChangeSlots = 8;

    private readonly ScoreTable _table;
    private readonly DetectionSettings _detection;
    private readonly double _clip;
    private readonly double _ratio;
    private SumHistory[]? _histories;

    private ExactSums(ScoreTable table, SettingsFile settings, double? loneRatio, IEnumerable<int[]> groups)
    {
        (_table, _detection, LoneRatio) = (table, new DetectionSettings(settings), loneRatio);
        _ratio = loneRatio ?? 1;
        _clip = loneRatio is not null ? double.PositiveInfinity : Scales.SensorOf(settings, table.Scales[0]).Clip;
        Direction[] ways =
            _detection.Direction == Direction.Both ? [Direction.Up, Direction.Down] : [_detection.Direction];
        Sums = [.. from nodes in groups from way in ways select new Sum(way, nodes)];
    }

    public Sum[] Sums { get; }

    /// <summary>For lone sums with a shift of their own, and so no clip: that shift over the settings' own.</summary>
    public double? LoneRatio { get; }

    public ScoreTable Table => _table;

    public static ExactSums Shared(ScoreTable table, SettingsFile settings) =>
        new(table, settings, null, [[.. Enumerable.Range(0, table.Scales.Length)]]);

    public static ExactSums Lone(ScoreTable table, SettingsFile settings, double? ratio = null) =>
        new(table, settings, ratio, Enumerable.Range(0, table.Scales.Length).Select(node => new[] { node }));

    /// <summary>What a score adds to a sum of that direction.</summary>
    public double Evidence(Direction way, double score)
    {
        IEvidence evidence = way == Direction.Up ? _detection.Up : _detection.Down;
        return _ratio * _ratio * evidence.Evaluate(Math.Clamp(score, -_clip, _clip) / _ratio);
    }

    /// <summary>One for each sum.</summary>
    public SumHistory[] Histories() => _histories ??= [.. Sums.Select(HistoryOf)];

    private SumHistory HistoryOf(Sum sum)
    {
        double slots = ShortChangeSlots + _table.BaselineSlots;
        double quietFall = sum.Nodes.Length * Math.Abs(Evidence(sum.Way, 0));
        double unit = sum.Nodes.Length == 1 ? _table.Scales[sum.Nodes[0]].Sigma : 1;
        (Peak[] peaks, Peak largestStep) = Follow(sum, quietFall);

        // A sum that never left zero shows how near it came by its largest step, as if that had lasted.
        Peak nearest = largestStep with { Value = slots * largestStep.Value };
        return new SumHistory(sum.Way, peaks.Length > 0 ? peaks : [nearest], slots * quietFall, unit);
    }

    private (Peak[] Peaks, Peak LargestStep) Follow(Sum sum, double quietFall)
    {
        var largestStep = new Peak(-quietFall, 0);
        var peaks = new Peaks(_detection.AlarmHoldSlots);
        float[][] scores = [.. sum.Nodes.Select(node => _table.Scores(sum.Way, node))];
        foreach (Stretch stretch in _table.Survey.Stretches)
        {
            double value = 0;
            for (int slot = stretch.FirstSlot; slot < stretch.EndSlot; slot++)
            {
                (double step, int silent) = (0, 0);
                foreach (float[] node in scores)
                {
                    if (float.IsNaN(node[slot]))
                    {
                        silent++;
                    }
                    else
                    {
                        step += Evidence(sum.Way, node[slot]);
                    }
                }

                double asIfQuiet = step - (quietFall * silent / scores.Length);
                largestStep = asIfQuiet > largestStep.Value ? new Peak(asIfQuiet, slot) : largestStep;
                value = Math.Max(0, value + step);
                peaks.Add(slot, value, value == 0);
            }

            peaks.EndRise();
        }

        return (peaks.HighestFirst(), largestStep);
    }

    /// <summary>One sum: its direction, and the nodes that add to it.</summary>
    public sealed record Sum(Direction Way, int[] Nodes);
}
