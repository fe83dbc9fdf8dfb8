using System.Globalization;
using System.Text.Json;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests.Recordings;

/// <summary>The whole job on real sensors, judged by the labels that came with the recordings.</summary>
public sealed class PublicRecordingTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public void People_entering_a_room_are_found_and_the_empty_room_is_quiet()
    {
        const string Columns = "S1_Temp,S2_Temp,S3_Temp,S4_Temp";
        string file = Needs.SharedData("room-occupancy/Occupancy_Estimation.csv");
        Dictionary<DateTime, bool> occupied = File.ReadLines(file).Skip(1).Select(line => line.Split(','))
            .ToDictionary(cells => DateTime.Parse($"{cells[0]} {cells[1]}", CultureInfo.InvariantCulture), cells => cells[^1] != "0");

        Rcnet.Result calibrated = Run(
            "calibrate", file, $"--columns {Columns} --from 2017-12-25T09:11 --to 2017-12-26T09:11 --direction up --loss 0.2 --false-alarm-every 24h --out room.conf");
        JsonElement replay = Run("replay", file, $"--columns {Columns} --config room.conf --loss 0.2 --json").Json();
        DateTime[] alarms = Times(replay);

        var entry = new DateTime(2017, 12, 23, 11, 49, 16);
        Assert.Equal((4, 10129), (replay.GetProperty("nodes").GetInt32(), replay.GetProperty("slots").GetInt32()));
        Assert.Contains(alarms, time => time >= entry && time <= entry.AddMinutes(10));
        Assert.Equal(3, alarms.Where(time => occupied[time]).Select(time => time.Date).Distinct().Count());
        Assert.InRange(alarms.Count(time => !occupied[time]), 0, 3);
        Assert.Contains("too short to support one false alarm in 24 h", calibrated.Error);
    }

    [SkippableFact]
    public void Pressure_that_drifts_on_both_sensors_keeps_its_rate_in_the_second_half()
    {
        string file = Needs.SharedData("bme280-pair/merged-20250407-114016.csv");
        Rcnet.Result calibrated = Run("calibrate", file, "--columns p1,p2 --to 2025-04-07T12:42:57 --false-alarm-every 1h");
        JsonElement replay = Run("replay", file, "--columns p1,p2 --from 2025-04-07T12:42:57 --config network.conf --json").Json();

        Assert.Equal(7522 / 2, replay.GetProperty("slots").GetInt32());
        Assert.InRange(Times(replay).Length, 0, 3);
        Assert.Contains("drift together", calibrated.Error);
    }

    [SkippableTheory]
    [InlineData("1,2", 2344)]
    [InlineData("3,4", 2362)]
    public void An_event_at_one_mote_of_two_is_found_within_a_minute(string motes, int firstLabelledReading)
    {
        string file = Needs.SharedData("one-mote-disturbed/singlehop.csv");
        Run("calibrate", file, $"--value-column humidity --columns {motes} --slot 5s --to 3h --false-alarm-every 6h");
        DateTime[] alarms = Times(Run("replay", file, $"--value-column humidity --columns {motes} --config network.conf --json").Json());

        DateTime start = DateTime.UnixEpoch.AddSeconds(5 * (firstLabelledReading - 1));
        Assert.InRange(alarms[0], start, start.AddMinutes(1));
    }

    private static DateTime[] Times(JsonElement replay) =>
        [.. replay.GetProperty("alarms").EnumerateArray().Select(alarm => alarm.GetProperty("time").GetDateTime())];

    private Rcnet.Result Run(string command, string file, string flags) => Rcnet.Run(_folder.Root, [command, file, .. flags.Split(' ')]).Succeeded();
}
