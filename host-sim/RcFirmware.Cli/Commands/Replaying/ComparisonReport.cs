using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Cli.Commands.Replaying;

/// <summary>Sets the detectors side by side. Of many lone sensors, only the best get a row.</summary>
internal sealed class ComparisonReport(Recording recording, Comparison comparison)
{
    private const int MostLoneRows = 6;

    private readonly IReadOnlyList<Episode> _episodes = comparison.Episodes;
    private readonly Score[] _scores =
        [.. comparison.Runs.Select((run, index) => ScoreOf(run, index, comparison))];

    public void Print()
    {
        Score[] networks = [.. _scores.Where(score => score.Run.Node is null)];
        Score[] lone =
            [.. _scores.Except(networks).OrderByDescending(score => score.Episodes).ThenBy(score => score.LagSlots)];
        Console.WriteLine("\nEach detector at the same false-alarm rate. An episode starts when any of them alarms.");
        Output.Table(
            ["Detector", "Alarms", "Episodes in alarm", "Median lag behind the first"],
            networks.Concat(lone.Take(MostLoneRows)).Select(Row));
        if (lone.Length > MostLoneRows)
        {
            Console.WriteLine(
                $"These are the best {MostLoneRows} of the {lone.Length} sensors alone; --json lists all.");
        }

        ReplayReport.Table(
            [
                "Episode",
                "Direction",
                .. networks.Select(score => score.Run.Detector),
                "First sensor alone",
                "Sensors alone",
            ],
            [.. _episodes.Select(episode => Row(episode, networks, lone))]);
    }

    private static Score ScoreOf(DetectorRun run, int index, Comparison comparison)
    {
        Episode[] fresh = [.. comparison.Episodes.Where(episode => !run.WasAlarmedAt(episode))];
        double[] lags = [.. fresh.Select(episode => episode.LagSlots[index]).OfType<int>().Select(lag => (double)lag)];
        return new Score(run, index, comparison.Episodes.Count - fresh.Length + lags.Length, lags.Median());
    }

    private string[] Row(Score score)
    {
        string name = score.Run.Node is null ? score.Run.Detector : $"{score.Run.Node} alone";
        return
        [
            score.Index == 0 ? $"{name} (this network)" : name,
            $"{score.Run.Alarms.Count}",
            $"{score.Episodes} of {_episodes.Count}",
            double.IsNaN(score.LagSlots) ? "-" : Time(score.LagSlots),
        ];
    }

    private IEnumerable<string> Row(Episode episode, Score[] networks, Score[] lone)
    {
        Score[] fired =
        [
            .. lone.Where(score => episode.LagSlots[score.Index] is not null)
                .OrderBy(score => episode.LagSlots[score.Index]),
        ];
        return
        [
            Durations.Iso(recording.TimeOf(episode.FirstSlot)),
            ReplayReport.Word(episode.Direction),
            .. networks.Select(score => Lag(score, episode)),
            fired.Length == 0 ? "-" : $"{fired[0].Run.Node}: {Lag(fired[0], episode)}",
            $"{fired.Length} of {lone.Length}",
        ];
    }

    private string Lag(Score score, Episode episode) => episode.LagSlots[score.Index] switch
    {
        _ when score.Run.WasAlarmedAt(episode) => "still on",
        null => "-",
        0 => "first",
        int lag => $"+{Time(lag)}",
    };

    private string Time(double slots) => Durations.Describe(recording.Slot * slots);

    /// <param name="Episodes">Those in which it was in alarm.</param>
    /// <param name="LagSlots">Its median lag behind the first, or NaN.</param>
    private sealed record Score(DetectorRun Run, int Index, int Episodes, double LagSlots);
}
