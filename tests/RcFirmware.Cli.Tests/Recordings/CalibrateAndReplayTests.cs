using System.Text.Json;
using System.Xml.Linq;
using RcFirmware.Desktop;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests.Recordings;

public sealed class CalibrateAndReplayTests : IDisposable
{
    // Names that a settings file, a plot and a spreadsheet would each take for something else.
    private static readonly string[] Nodes = ["'=hall", "<b>loft</b>", "shed #2.a"];

    private readonly ScratchFolder _folder = new();

    public CalibrateAndReplayTests()
    {
        _folder.Write("quiet.csv", Survey(seed: 1, change: 0));
        _folder.Write("event.csv", Survey(seed: 2, change: 0.4));
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_survey_becomes_settings_that_find_a_change_with_every_detector()
    {
        Run("calibrate quiet.csv --false-alarm-every 24h --loss 0.2").Succeeded();
        JsonElement replay = Run("replay event.csv --config network.conf --loss 0.2 --compare --plot out/event.svg --json").Json();

        JsonElement[] detectors = [.. replay.GetProperty("compare").EnumerateArray()];
        Assert.Equal(["bank", "hybrid", "single", "single", "single", "sum"], detectors.Select(detector => detector.GetProperty("detector").GetString()).Order());
        Assert.All(detectors.Append(replay), detector =>
        {
            JsonElement alarm = Assert.Single(detector.GetProperty("alarms").EnumerateArray());
            Assert.Equal("up", alarm.GetProperty("direction").GetString());
            Assert.StartsWith("2025-01-01T00:20:", alarm.GetProperty("time").GetString());
        });
        Assert.Contains("<b>loft</b>", XDocument.Load(_folder.PathOf("out/event.svg")).Root.Value);

        Rcnet.Result stale = Run("replay event.csv --config network.conf --compare --shift 2.5");
        Assert.Equal(2, stale.ExitCode);
        Assert.Contains("calibrate again", stale.Error);
    }

    [Fact]
    public void Several_quantities_are_calibrated_together_and_the_alarm_names_the_one_that_changed()
    {
        const string Columns = "--value-column temp,humidity";
        _folder.Write("two.csv", TwoQuantities(seed: 1, fall: 0));
        _folder.Write("dry.csv", TwoQuantities(seed: 2, fall: 3));
        string report = Run($"calibrate two.csv {Columns} --direction temperature:up,humidity:down --smallest-change temperature:0.5,humidity:3 "
            + "--over 1min --false-alarm-every 24h").Succeeded().Output;
        JsonElement replay = Run($"replay dry.csv {Columns} --config network.conf --compare --json --plot dry.svg").Json();

        Assert.Contains("A change of 3 % over 60 s at every sensor is found", report);
        JsonElement alarm = Assert.Single(replay.GetProperty("alarms").EnumerateArray());
        Assert.Equal(("humidity", "down"), (alarm.GetProperty("quantity").GetString(), alarm.GetProperty("direction").GetString()));
        Assert.Equal(["hall", "loft"], alarm.GetProperty("contributions").EnumerateArray().Select(part => part.GetProperty("node").GetString()).Order());
        Assert.Contains("hybrid", XDocument.Load(_folder.PathOf("dry.svg")).Descendants().Select(element => element.Value));
    }

    [Fact]
    public void An_alarm_that_outlasts_the_recording_has_a_null_end()
    {
        JsonElement replay = Run("replay event.csv --threshold 20 --sigma 0.05 --to 2025-01-01T00:20:30 --json").Json();

        Assert.Equal(JsonValueKind.Null, Assert.Single(replay.GetProperty("alarms").EnumerateArray()).GetProperty("end").ValueKind);
    }

    [Fact]
    public void A_users_keys_are_carried_over_or_kept_in_a_backup()
    {
        const string Own = "network = cellar\nthreshold = 0.001\n";
        _folder.Write("network.conf", Own);
        Run("calibrate quiet.csv --false-alarm-every 1h --config network.conf").Succeeded();
        string first = File.ReadAllText(_folder.PathOf("network.conf"));
        Run("calibrate quiet.csv --false-alarm-every 1h --network cellar").Succeeded();

        Assert.Contains("network = cellar", first);
        Assert.Equal(first.Split('\n').Order(), File.ReadAllText(_folder.PathOf("network.conf")).Split('\n').Order());
        Assert.Equal(Own, File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root, "*.bak"))));
    }

    [SkippableFact]
    public void A_recording_is_not_overwritten_through_a_link()
    {
        Skip.If(OperatingSystem.IsWindows(), "Making a link needs a privilege on Windows.");
        File.CreateSymbolicLink(_folder.PathOf("latest.csv"), "quiet.csv");

        Assert.Contains("would overwrite an input", Run("calibrate latest.csv --false-alarm-every 1h --out quiet.csv").Error);
    }

    [Fact]
    public void Readings_too_fast_for_any_slot_are_named_as_the_cause()
    {
        _folder.Write("fast.csv", "time (ms),a\n0,1.5\n1,1.6\n2,1.5\n");

        Assert.Contains("a slot is from 10 ms", Run("calibrate fast.csv --false-alarm-every 1h").Error);
    }

    [Fact]
    public void A_plot_of_several_files_counts_them_in_its_title()
    {
        Run("replay quiet.csv event.csv --threshold 20 --sigma 0.05").Succeeded();

        Assert.Contains("quiet.csv and 1 more: 1 alarm", XDocument.Load(_folder.PathOf("replay.svg")).Root.Value);
    }

    [Fact]
    public void A_replay_that_is_mostly_blind_says_so()
    {
        const string Replay = "replay quiet.csv --threshold 20 --sigma 0.05 --plot none --baseline";

        Assert.Contains("Nothing could be detected in 20 min of the 40 min", Run($"{Replay} 300").Succeeded().Error);
        Assert.DoesNotContain("Nothing could", Run($"{Replay} 8").Succeeded().Error);
    }

    [Theory]
    [InlineData("calibrate quiet.csv", "--false-alarm-every")]
    [InlineData("calibrate quiet.csv --false-alarm-every soon", "must be a length of time")]
    [InlineData("calibrate quiet.csv --false-alarm-every 1h --out quiet.csv", "would overwrite an input")]
    [InlineData("calibrate quiet.csv --false-alarm-every 1h --colums a", "no flag --colums")]
    [InlineData("calibrate --false-alarm-every 1h --columns a", "no file was named")]
    [InlineData("replay event.csv --plot quiet.csv", "must end in .svg")]
    [InlineData("calibrate quiet.csv --false-alarm-every 1h --over 5min", "needs --smallest-change")]
    [InlineData("calibrate quiet.csv --false-alarm-every 1h --smallest-change -1", "above 0")]
    [InlineData("calibrate quiet.csv --false-alarm-every 1h --smallest-change humidity:1", "--value-column")]
    [InlineData("replay event.csv", "no threshold")]
    [InlineData("replay event.csv --threshold 8", "no sigma")]
    public void Bad_input_is_named_and_nothing_is_written(string arguments, string message)
    {
        Rcnet.Result result = Run(arguments);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
        Assert.Equal(2, Directory.GetFiles(_folder.Root).Length);
        Assert.Equal(Survey(seed: 1, change: 0), File.ReadAllText(_folder.PathOf("quiet.csv")));
    }

    // As the monitor exports it: unaligned, every 4 s, with the change after 20 minutes.
    private static string Survey(int seed, double change)
    {
        var rng = new Rng(seed);
        var start = new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        return "time,node,value\n" + string.Concat(Enumerable.Range(0, 600).SelectMany(slot => Nodes.Select((name, node) =>
            $"{start.AddSeconds((4 * slot) + node):s}Z,{name},{20 + node + (0.05 * rng.Gaussian()) + (slot >= 300 ? change : 0):F3}\n")));
    }

    // The shed has a BMP280.
    private static string TwoQuantities(int seed, double fall)
    {
        var rng = new Rng(seed);
        string Humidity(string node, int slot) => node == "shed" ? "" : $"{50 + (0.2 * rng.Gaussian()) - (slot >= 300 ? fall : 0):F2}";
        return "seconds,node,temp,humidity\n" + string.Concat(
            from slot in Enumerable.Range(0, 600)
            from node in new[] { "hall", "loft", "shed" }
            select $"{4 * slot},{node},{20 + (0.05 * rng.Gaussian()):F3},{Humidity(node, slot)}\n");
    }

    private Rcnet.Result Run(string arguments) => Rcnet.Run(_folder.Root, arguments.Split(' '));
}
