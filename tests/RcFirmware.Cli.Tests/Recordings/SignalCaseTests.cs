using System.Text.Json;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests.Recordings;

/// <summary>Signals that a detector which is only right on its model gets wrong.</summary>
public sealed class SignalCaseTests : IDisposable
{
    // Only the scales are in question, so nothing is tuned.
    private static readonly string[] Quick = ["--baseline", "8", "--drift", "0", "--shift", "1", "--statistic", "bank"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public void A_rise_of_35_degrees_is_an_alarm_within_three_minutes_that_says_who_moved()
    {
        JsonElement alarm = Assert.Single(Replay("hot.csv"));

        Assert.InRange(Clock(alarm), "19:00", "19:03");
        Assert.Equal("temperature", alarm.GetProperty("quantity").GetString());
        Assert.Equal([35, 35, 35], alarm.GetProperty("contributions").EnumerateArray().Select(node => Math.Round(node.GetProperty("change").GetDouble())));
    }

    [SkippableFact]
    public void A_large_step_on_coarse_sensors_is_found_no_later_than_a_small_one()
    {
        Calibrate("coarse-quiet.csv");
        string small = Clock(Assert.Single(Replay("coarse-small-step.csv", "network.conf")));

        Assert.InRange(small, "09:40", "09:42");
        Assert.InRange(Clock(Assert.Single(Replay("coarse-large-step.csv", "network.conf"))), "09:40", small);
    }

    [SkippableFact]
    public void A_large_change_after_a_small_one_is_reported()
    {
        JsonElement[] alarms = Replay("small-then-large.csv");

        Assert.Equal([false, true], alarms.Select(alarm => alarm.GetProperty("larger").GetBoolean()));
        Assert.InRange(Clock(alarms[1]), "19:02", "19:05");
    }

    [SkippableFact]
    public void Sensors_that_part_ways_give_one_alarm_each_way() =>
        Assert.Equal(["down", "up"], Replay("opposite.csv").Select(Direction).Order());

    [SkippableFact]
    public void A_cooling_room_shows_both_its_changes_and_each_alarm_is_over_within_the_hour()
    {
        Calibrate("cooling-room.csv", "--to", "2025-03-15T04:00");
        JsonElement[] alarms = Replay("cooling-room.csv", "network.conf");

        Assert.Equal(["up", "down"], alarms.Select(Direction));
        Assert.All(alarms.Zip(["05", "09"]), pair =>
        {
            Assert.InRange(Clock(pair.First), $"{pair.Second}:00", $"{pair.Second}:10");
            Assert.StartsWith(pair.Second, Clock(pair.First, "end"));
        });
    }

    [SkippableTheory]
    [InlineData("survey-two-glitches.csv", "glitches of -127 and 85")]
    [InlineData("survey-dead-sensor.csv", "dead stretch at -144.3")]
    public void A_flawed_survey_calibrates_like_a_clean_one_and_names_the_flaw(string file, string named)
    {
        JsonElement flawed = Calibrate(file, Quick);
        JsonElement clean = Calibrate("survey-clean.csv", Quick);

        Assert.Contains(named, flawed.GetProperty("warnings").ToString());
        Assert.InRange(Hall(flawed, "sigma") / Hall(clean, "sigma"), 0.9, 1.1);
        Assert.Equal(Hall(clean, "mean"), Hall(flawed, "mean"), tolerance: 0.02);

        static double Hall(JsonElement report, string field) => report.GetProperty("sensors")[0].GetProperty(field).GetDouble();
    }

    private static string Case(string file) => Path.Combine(Needs.SharedData("../cases/signals/signals.conf"), "..", file);

    private static string Clock(JsonElement alarm) => Clock(alarm, "time");

    private static string Clock(JsonElement alarm, string field) => alarm.GetProperty(field).GetString()[11..16];

    private static string Direction(JsonElement alarm) => alarm.GetProperty("direction").GetString();

    private JsonElement Calibrate(string file, params string[] flags) => Run(["calibrate", Path.GetFullPath(Case(file)), "--false-alarm-every", "24h", .. flags]);

    private JsonElement[] Replay(string file, string? config = null) =>
        [.. Run(["replay", Path.GetFullPath(Case(file)), "--config", config ?? Path.GetFullPath(Case("signals.conf"))]).GetProperty("alarms").EnumerateArray()];

    private JsonElement Run(string[] arguments) => Rcnet.Run(_folder.Root, [.. arguments, "--loss", "0.2", "--json"]).Json();
}
