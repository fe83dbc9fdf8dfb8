using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// Plays a survey through real nodes that have no threshold. Gossip makes their copies of the network's sum differ
/// from the exact one, and the first copy to cross raises the alarm.
/// </summary>
internal static class QuietRun
{
    private const int MostPasses = 3;
    private const double ExchangesInAllPasses = 1e6;

    /// <summary>
    /// The sums' histories in each pass. A short recording gets several, so that the luck of the gossip averages out.
    /// </summary>
    public static SumHistory[][] Passes(ExactSums sums, NetworkPlan plan, long seed)
    {
        Survey survey = sums.Table.Survey;
        double exchanges = (double)survey.SlotCount * plan.Nodes * Math.Max(1, plan.Detection().ExchangeRate);
        int passes = (int)Math.Clamp(ExchangesInAllPasses / exchanges, 1, MostPasses);
        SumHistory[] exact = sums.Histories();
        return [.. Enumerable.Range(0, passes * exact.Length).AsParallel().AsOrdered()
            .Select(run => History(exact[run % exact.Length], Rng.Split(seed, run)))
            .ToArray().Chunk(exact.Length)];

        SumHistory History(SumHistory sum, long runSeed) =>
            PeaksOf(survey, plan, sum.Way, runSeed) is [_, ..] peaks ? sum with { Peaks = peaks } : sum;
    }

    private static Peak[] PeaksOf(Survey survey, NetworkPlan plan, Direction way, long seed)
    {
        var peaks = new Peaks(plan.Detection().AlarmHoldSlots);
        SettingsFile settings = plan.Settings.With("statistic", "sum").With("direction", $"{way}");
        var player = new Player(survey.Recording, plan with { Settings = settings })
        {
            Reading = survey.Reading,
            AfterSlot = (slot, network) =>
            {
                (double top, double bottom) = network.Spread();
                peaks.Add(slot, top, bottom <= 0);
            },
        };
        foreach ((int index, Stretch stretch) in survey.Stretches.Index())
        {
            _ = player.Play(stretch, Rng.Split(seed, index)).Count();
            peaks.EndRise();
        }

        return peaks.HighestFirst();
    }
}
