using System.Text.Json;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests.Recordings;

/// <summary>Sites on which calibration once did worse than a simple rule, or an alarm did not tell the truth.</summary>
public sealed class TuningCaseTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_long_rise_is_one_alarm_that_stands_until_its_end(bool calibratesAgain)
    {
        string config = Case("rise.conf");
        if (calibratesAgain)
        {
            Run("calibrate", "rise-quiet.csv", "--smallest-change 0.5 --over 15min --false-alarm-every 24h");
            config = "network.conf";
        }

        Assert.All([("long-rise.csv", "12:00", "12:45"), ("rise-from-boot.csv", "03:45", "04:30")], rise =>
        {
            JsonElement alarm = Assert.Single(Alarms(rise.Item1, "", config));
            Assert.Equal("up", alarm.GetProperty("direction").GetString());
            Assert.InRange(Clock(alarm, "end"), rise.Item2, rise.Item3);
        });
    }

    [SkippableFact]
    public void A_smooth_house_with_slots_of_ten_minutes_meets_its_goal()
    {
        JsonElement report = Run("calibrate", "smooth-house.csv", "--to 2030-01-18 --smallest-change 1 --over 30min --false-alarm-every 7d");

        Assert.True(report.GetProperty("goal").GetProperty("met").GetBoolean());
        Assert.InRange(Clock(Assert.Single(Alarms("smooth-house.csv", "--from 2030-01-18")), "time"), "12:00", "12:30");
    }

    [SkippableFact]
    public void One_loud_sensor_does_not_deafen_another()
    {
        Run("calibrate", "one-loud-sensor.csv", "--to 2030-01-18 --false-alarm-every 7d");

        Assert.InRange(Clock(Assert.Single(Alarms("one-loud-sensor.csv", "--from 2030-01-18")), "time"), "03:20", "04:00");
    }

    [SkippableFact]
    public void A_sensors_error_code_is_a_fault_and_no_alarm()
    {
        Run("calibrate", "error-code.csv", "--to 2030-01-03T10:00 --false-alarm-every 24h");
        Rcnet.Result replay = Rcnet.Run(_folder.Root, ["replay", Case("error-code.csv"), "--config", "network.conf", "--from", "2030-01-03T10:00", "--json"]);

        Assert.Empty(replay.Json().GetProperty("alarms").EnumerateArray());
        Assert.Contains("out of range", replay.Error);
    }

    private static string Case(string file) => Path.GetFullPath(Needs.SharedData($"../cases/tuning/{file}"));

    private static string Clock(JsonElement alarm, string field) => alarm.GetProperty(field).GetString()[11..16];

    private JsonElement[] Alarms(string file, string flags, string config = "network.conf") =>
        [.. Run("replay", file, flags, "--config", config).GetProperty("alarms").EnumerateArray()];

    private JsonElement Run(string command, string file, string flags, params string[] more) => Rcnet.Run(
        _folder.Root, [command, Case(file), .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more, "--loss", "0.2", "--json"]).Json();
}
