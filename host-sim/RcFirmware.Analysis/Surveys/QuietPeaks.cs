using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// How high the network's sum, the bank and each lone sum go in one pass over a survey, with no threshold.
/// </summary>
internal sealed class QuietPeaks(Survey survey, int holdSlots)
{
    private readonly Peaks _sum = new(holdSlots);
    private readonly Peaks _bank = new(holdSlots);
    private readonly Peaks[] _alone = [.. survey.Recording.Nodes.Select(_ => new Peaks(holdSlots))];
    private readonly HashSet<int> _lastSlots = [.. survey.Stretches.Select(stretch => stretch.EndSlot - 1)];
    private int _bankLeader;

    /// <summary>Whether the survey disturbs the sum often enough for its peaks to show a law.</summary>
    public bool ShowsTail => _sum.Count >= SafeThreshold.TailPeaks;

    /// <summary>The slot of an excursion far above all but a few others, which was probably a real event.</summary>
    public int? OutlierSlot
    {
        get
        {
            Peak[] peaks = _sum.HighestFirst();
            double[] values = [.. peaks.Select(peak => peak.Value)];
            return values.Length > SafeThreshold.TailPeaks / 2 && (Towers(values, 2) || Towers(values, 5))
                ? peaks[0].Slot
                : null;
        }
    }

    /// <param name="top">The highest of the nodes' copies of the network's sum.</param>
    /// <param name="bottom">The lowest.</param>
    public void Add(int slot, double top, double bottom, ReadOnlySpan<double> lone)
    {
        _sum.Add(slot, top, bottom <= 0);
        double highest = 0;
        for (int node = 0; node < lone.Length; node++)
        {
            _alone[node].Add(slot, lone[node], lone[node] <= 0);
            if (lone[node] > highest)
            {
                highest = lone[node];
                _bankLeader = highest > _bank.Rise ? node : _bankLeader;
            }
        }

        // A bank's alarm ends when the node that raised it is calm again.
        _bank.Add(slot, highest, lone[_bankLeader] <= 0);
        if (_lastSlots.Contains(slot))
        {
            Array.ForEach([_sum, _bank, .. _alone], peaks => peaks.EndRise());
        }
    }

    /// <param name="withAlone">Whether to fit each sensor's own threshold too.</param>
    public Thresholds ThresholdsFor(double intervalSlots, bool withAlone = false)
    {
        (Peak[] sumPeaks, Peak[] bankPeaks) = (_sum.HighestFirst(), _bank.HighestFirst());
        (double sum, double bank) = (Safe(sumPeaks), Safe(bankPeaks));

        // A hybrid has two ways to fire. Where one disturbance sets off both, that is still one alarm.
        IEnumerable<Peak> either =
            sumPeaks.Concat(bankPeaks.Select(peak => peak with { Value = peak.Value * sum / bank }));
        double raised = Math.Max(1, Safe(OnePerDisturbance(either)) / sum);
        Dictionary<string, double> alone = survey.Recording.Nodes.Index().Where(_ => withAlone)
            .ToDictionary(node => node.Item, node => Safe(_alone[node.Index].HighestFirst()));
        return new Thresholds(sum, bank, raised * sum, raised * bank, alone);

        double Safe(IEnumerable<Peak> peaks) =>
            Math.Min(SafeThreshold.For(peaks, survey.SlotCount, intervalSlots), DetectionSettings.NoThreshold / 4);
    }

    private static bool Towers(double[] peaks, int rank) =>
        peaks[0] > rank * peaks[rank] && peaks[0] > peaks[rank] + (6 * SafeThreshold.TailScale(peaks[rank..]));

    private IEnumerable<Peak> OnePerDisturbance(IEnumerable<Peak> peaks)
    {
        int span = Math.Max(1, holdSlots);
        HashSet<int> taken = [];
        foreach (Peak peak in peaks.OrderByDescending(peak => peak.Value))
        {
            int place = peak.Slot / span;
            if (!taken.Contains(place - 1) && !taken.Contains(place + 1) && taken.Add(place))
            {
                yield return peak;
            }
        }
    }
}
