using RcFirmware.Analysis.Evaluation;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>One pass of a quiet recording through real nodes with no threshold, noting how high each statistic goes.</summary>
internal sealed class QuietRun
{
    private const int MostPasses = 4;
    private const int ReadingsPerBudget = 2_000_000;

    private readonly ExcursionTail _sum;
    private readonly ExcursionTail _bank;
    private readonly ExcursionTail[] _alone;
    private readonly HashSet<int> _lastSlots;
    private (double Value, int Slot) _highest;
    private (double Value, int Node) _bankPeak;

    private QuietRun(Recording recording, NetworkPlan plan, long seed, Action<double> progress)
    {
        int holdSlots = plan.Detection().AlarmHoldSlots;
        (_sum, _bank) = (new ExcursionTail(holdSlots), new ExcursionTail(holdSlots));
        _alone = [.. recording.Nodes.Select(_ => new ExcursionTail(holdSlots))];
        _lastSlots = [.. recording.Stretches.Select(stretch => stretch.EndSlot - 1)];
        var player = new Player(recording, plan with { Settings = plan.Settings.With("statistic", "hybrid") })
        {
            AfterSlot = (slot, network) =>
            {
                Note(slot, network);
                progress((double)slot / recording.SlotCount);
            },
        };
        player.PlayAll(seed);
    }

    /// <summary>The slot of an excursion far above all but a few others, which was probably a real event.</summary>
    public int? OutlierSlot => _sum.Peaks() is { Length: > SafeThreshold.TailPeaks / 2 } peaks && (Towers(peaks, 2) || Towers(peaks, 5)) ? _highest.Slot : null;

    /// <summary>A short recording is played several times, so that the luck of one run's gossip averages out.</summary>
    public static QuietRun[] Several(Recording recording, NetworkPlan plan, long seed, Action<double> progress)
    {
        int passes = (int)Math.Clamp(ReadingsPerBudget / ((long)recording.SlotCount * plan.Nodes), 1, MostPasses);
        return [.. Enumerable.Range(0, passes).AsParallel().AsOrdered()
            .Select(pass => new QuietRun(recording, plan, Rng.Split(seed, pass), pass == 0 ? progress : _ => { }))];
    }

    // The passes share their readings, so pooling their peaks would claim a longer recording than there is.
    public static Thresholds ThresholdsOf(QuietRun[] runs, NetworkPlan plan, double intervalSlots)
    {
        return new Thresholds(
            Mean(run => run._sum, intervalSlots),
            Mean(run => run._bank, intervalSlots),
            Mean(run => run._sum, 2 * intervalSlots),
            Mean(run => run._bank, 2 * intervalSlots),
            Enumerable.Range(0, plan.Nodes).ToDictionary(plan.NameOf, node => Mean(run => run._alone[node], intervalSlots)));

        double Mean(Func<QuietRun, ExcursionTail> tail, double slots) =>
            Math.Min(Math.Round(runs.Average(run => SafeThreshold.For(tail(run), slots)), 2), DetectionSettings.NoThreshold / 2);
    }

    private static bool Towers(double[] peaks, int rank) => peaks[0] > rank * peaks[rank] && peaks[0] > peaks[rank] + (6 * SafeThreshold.TailScale(peaks[rank..]));

    private void Note(int slot, SimulatedNetwork network)
    {
        (double top, double bottom) = network.Spread();
        _sum.Add(top, bottom);
        _highest = top > _highest.Value ? (top, slot) : _highest;

        double loneTop = 0;
        for (int node = 0; node < _alone.Length; node++)
        {
            double lone = network.Boards[node].Node.LoneStatistic;
            _alone[node].Add(lone, lone);
            loneTop = Math.Max(loneTop, lone);
            _bankPeak = lone > _bankPeak.Value ? (lone, node) : _bankPeak;
        }

        // A bank's alarm ends when the node that raised it is calm again.
        int finished = _bank.Excursions;
        _bank.Add(loneTop, network.Boards[_bankPeak.Node].Node.LoneStatistic);
        if (_lastSlots.Contains(slot))
        {
            Array.ForEach([_sum, _bank, .. _alone], tail => tail.EndExcursion());
        }

        _bankPeak = _bank.Excursions > finished ? default : _bankPeak;
    }
}
