using System.Text.Json;
using RcFirmware.Desktop.Text;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class GoalTests : IDisposable
{
    private static readonly string[] Goal = ["--smallest-change", "1", "--over", "30min"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_goal_is_enough_for_boards_and_follows_a_new_one_while_a_calibration_says_what_it_assumed()
    {
        double Threshold() => SettingsText.Load(_folder.PathOf("boards/hall.conf")).Number("threshold", 0, 0, 1e9);

        Rcnet.Result first = Run(["provision", "hall", "--quantity", "temperature", "--broker", "192.0.2.1", .. Goal]);
        double alone = Threshold();
        Rcnet.Result grown = Run("provision", "attic", "--rule", "totals");
        Assert.Contains("Nothing is known about false alarms yet", first.Output, StringComparison.Ordinal);
        Assert.Equal(2 * alone, Threshold());
        Assert.DoesNotContain("threshold", grown.Error, StringComparison.Ordinal);

        Run("provision", "--config", _folder.Write("old.conf", "slot = 4s\nsigma = 0.1\nthreshold = 12"));
        Run("provision", "--rule", "totals");
        Assert.Contains("chosen for slot = 4s and rule = settled", Run("provision", "--slot", "2s").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_goal_is_enough_to_replay_and_to_learn_from()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 40).Select(slot =>
            $"{600 * slot},{20 + (0.01 * (slot % 3)) + Math.Clamp((slot - 5) / 3.0, 0, 1):F3},{18 + (0.01 * (slot % 4)) + Math.Clamp((slot - 5) / 3.0, 0, 1):F3}");
        string log = _folder.Write("log.csv", string.Join('\n', rows.Prepend("seconds,hall,loft")));

        JsonElement replay = Run(["replay", log, "--json", "--learn", .. Goal]).Json();

        Assert.Equal("up", Assert.Single(replay.GetProperty("alarms").EnumerateArray()).GetProperty("direction").GetString());
        Assert.NotEmpty(replay.GetProperty("learning").GetProperty("reviews").EnumerateArray());
    }

    private Rcnet.Result Run(params string[] arguments) => Rcnet.Run(_folder.Root, arguments).Succeeded();
}
