using RcFirmware.Analysis.Replaying;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Plays a survey through real nodes that have no threshold, to see how high their statistics go.</summary>
internal static class QuietRun
{
    private const int MostPasses = 4;
    private const int ReadingsPerBudget = 1_000_000;

    /// <summary>A short recording is played several times, so that the luck of one run's gossip averages out.</summary>
    public static QuietPeaks[] Several(Survey survey, NetworkPlan plan, long seed, Action<double> progress)
    {
        int passes = (int)Math.Clamp(ReadingsPerBudget / ((long)survey.SlotCount * plan.Nodes), 1, MostPasses);
        return [.. Enumerable.Range(0, passes).AsParallel().AsOrdered()
            .Select(pass => Pass(survey, plan, Rng.Split(seed, pass), pass == 0 ? progress : _ => { }))];
    }

    // The passes share their readings, so pooling their peaks would claim a longer recording than there is.
    public static Thresholds ThresholdsOf(QuietPeaks[] passes, double intervalSlots) => passes
        .Select(pass => pass.ThresholdsFor(intervalSlots, withAlone: true))
        .Aggregate((total, next) => total.Combine(next, (a, b) => a + b))
        .Times(1.0 / passes.Length);

    private static QuietPeaks Pass(Survey survey, NetworkPlan plan, long seed, Action<double> progress)
    {
        var peaks = new QuietPeaks(survey, plan.Detection().AlarmHoldSlots);
        int[] columns = Player.ColumnsOf(survey.Recording, plan);
        double[] lone = new double[plan.Nodes];
        var player = new Player(survey.Recording, plan with { Settings = plan.Settings.With("statistic", "hybrid") })
        {
            Reading = survey.Reading,
            AfterSlot = (slot, network) =>
            {
                for (int node = 0; node < lone.Length; node++)
                {
                    lone[columns[node]] = network.Boards[node].Node.LoneStatistic;
                }

                (double top, double bottom) = network.Spread();
                peaks.Add(slot, top, bottom, lone);
                progress((double)slot / survey.SlotCount);
            },
        };
        player.PlayAll(seed);
        return peaks;
    }
}
