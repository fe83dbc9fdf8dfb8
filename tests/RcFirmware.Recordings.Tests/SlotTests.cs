using RcFirmware.Recordings.Reading;
using RcFirmware.Testing;

namespace RcFirmware.Recordings.Tests;

public sealed class SlotTests : RecordingFixture
{
    private static readonly DateTime Start = new(2025, 3, 14, 0, 0, 0, DateTimeKind.Utc);

    [Fact]
    public void Jittery_unaligned_nodes_lose_no_reading()
    {
        var random = new Random(1);
        Recording recording = Read(Lines("time,node,value", 15000, row =>
            $"{Start.AddSeconds((row / 5) + (row % 5 * 0.13) + (0.1 * random.NextDouble())):O},n{row % 5},{row / 5}.5"));

        Assert.Equal(TimeSpan.FromSeconds(1), recording.Slot);
        Assert.All(Enumerable.Range(0, 5), node => Assert.Equal(Enumerable.Range(0, 3000).Select(slot => slot + 0.5), Readings(recording, node)));
    }

    [Fact]
    public void A_long_silence_and_a_new_file_each_start_a_stretch()
    {
        int[] seconds = [0, 1, 2, 5, 6, 100, 101, 102];
        string first = Folder.Write("1.csv", Lines("time,a,b", 8, row => $"{Start.AddSeconds(seconds[row]):s},1,2"));
        string second = Folder.Write("2.csv", Lines("time,b,a", 4, row => $"{Start.AddSeconds(103 + row):s},2,1"));
        Recording recording = RecordingReader.Read([second, first], new());

        Assert.Equal([new(0, 5), new(5, 3), new Stretch(8, 4)], recording.Stretches);
        Assert.Equal(Enumerable.Repeat(1.0, 12), Readings(recording, 0));
    }

    [Fact]
    public void Faster_readings_are_thinned_within_the_range()
    {
        Recording recording = Read(
            Lines("time,a", 30, row => $"{Start.AddSeconds(row):s},{2 * row}"),
            new() { Slot = TimeSpan.FromSeconds(4), From = Start.AddSeconds(2), To = Start.AddSeconds(18) });

        Assert.Equal([4, 12, 20, 28], Readings(recording, 0));
    }

    [Fact]
    public void A_Home_Assistant_state_stands_until_it_changes_or_is_unavailable()
    {
        Recording recording = Read("""
            entity_id,state,last_changed
            sensor.a,1,2025-03-14T00:00:00.000Z
            sensor.a,2,2025-03-14T00:00:10.100Z
            sensor.a,unavailable,2025-03-14T00:00:40.000Z
            sensor.a,3,2025-03-14T00:00:59.900Z
            sensor.b,5,2025-03-14T00:00:00.000Z
            """);

        Assert.Equal([1, 2, 2, 2, double.NaN, double.NaN, 3], Readings(recording, 0));
        Assert.Equal(Enumerable.Repeat(5.0, 7), Readings(recording, 1));
    }

    [Fact]
    public void Times_of_day_run_on_past_midnight()
    {
        Recording recording = Read("time,a\n23:59:58,1\n23:59:59,2\n00:00:00,4\n00:00:01,8");

        Assert.Equal([1, 2, 4, 8], Readings(recording, 0));
        Assert.Single(recording.Stretches);
    }

    [Fact]
    public void The_hour_that_comes_twice_is_told_apart_in_its_zone()
    {
        var zone = TimeZoneInfo.CreateCustomTimeZone("test", TimeSpan.FromHours(1), "", "", "", [
            TimeZoneInfo.AdjustmentRule.CreateAdjustmentRule(DateTime.MinValue, DateTime.MaxValue.Date, TimeSpan.FromHours(1), Transition(2, 3, 30), Transition(3, 10, 26))]);
        var first = new DateTime(2025, 10, 25, 23, 0, 0, DateTimeKind.Utc);
        string text = Lines("time,a", 240, row => $"{TimeZoneInfo.ConvertTimeFromUtc(first.AddMinutes(row), zone):s},{2 * row}");
        Recording recording = Read(text, new() { TimeZone = zone });

        Assert.Equal(Enumerable.Range(0, 240).Select(row => first.AddMinutes(row)), Enumerable.Range(0, recording.SlotCount).Select(recording.TimeOf));

        static TimeZoneInfo.TransitionTime Transition(int hour, int month, int day) =>
            TimeZoneInfo.TransitionTime.CreateFixedDateRule(DateTime.MinValue.AddHours(hour), month, day);
    }

    [Fact]
    public void One_column_of_decimal_commas_is_one_node() =>
        Assert.Equal([21.5, 22, 21.25], Readings(Read("temp\n21,5\n22\n21,25", new() { Slot = TimeSpan.FromSeconds(1) }), 0));

    // The counts are those of `wc -l` and `cut` on the files.
    [SkippableTheory]
    [InlineData("room-occupancy/Occupancy_Estimation.csv", 17, 10129, 4, 30.6)]
    [InlineData("bme280-pair/merged-20250407-114016.csv", 8, 7522, 1, 1)]
    [InlineData("exports/thingspeak_feeds.csv", 5, 41, 1, 53.1)]
    public void Public_recordings_give_one_slot_a_row(string file, int nodes, int slots, int stretches, double slotSeconds)
    {
        Recording recording = RecordingReader.Read([Needs.SharedData(file)], new());

        Assert.Equal((nodes, slots, stretches), (recording.Nodes.Count, recording.SlotCount, recording.Stretches.Count));
        Assert.Equal(slotSeconds, recording.Slot.TotalSeconds, tolerance: 0.01 * slotSeconds);
        Assert.Empty(recording.Warnings);
    }

    [SkippableFact]
    public void A_public_long_table_with_no_times_takes_its_slot_from_the_user()
    {
        Recording recording = RecordingReader.Read(
            [Needs.SharedData("one-mote-disturbed/singlehop.csv")], new() { ValueColumns = ["humidity"], Slot = TimeSpan.FromSeconds(5) });

        Assert.Equal(["1", "2", "3", "4"], recording.Nodes);
        Assert.Equal((5041, 45.93, 46.72), (recording.SlotCount, recording.Reading(0, 0), recording.Reading(3, 5040)));
    }

    [SkippableFact]
    public void A_public_Home_Assistant_export_is_held_at_its_polling_rate()
    {
        Recording recording = RecordingReader.Read([Needs.SharedData("exports/homeassistant_history.csv")], new());

        Assert.Equal(5, recording.Slot.TotalSeconds, tolerance: 0.1);
        Assert.Single(recording.Stretches);
        Assert.Equal(0.321, recording.Reading(0, 40));
    }
}
