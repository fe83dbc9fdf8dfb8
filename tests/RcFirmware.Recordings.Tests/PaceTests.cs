using RcFirmware.Desktop;

namespace RcFirmware.Recordings.Tests;

/// <summary>Repeats, bursts, held readings and averages: what must and must not make a slot.</summary>
public sealed class PaceTests : RecordingFixture
{
    private static readonly DateTime Start = new(2025, 3, 14, 0, 0, 0, DateTimeKind.Utc);

    [Theory]
    [InlineData(1, 1, 0.04)]
    [InlineData(1, 3, 0.3)]
    [InlineData(1, 2, 3)]
    [InlineData(7, 1, 0.235)]
    [InlineData(5, 1, 20)]
    public void Repeated_messages_make_no_slots(int everyNth, int copies, double afterSeconds)
    {
        string text = Lines("time,node,value", 160, row => string.Join('\n', Enumerable.Range(0, row % everyNth == 0 ? copies + 1 : 1).Select(copy =>
            $"{Start.AddSeconds((row / 2 * 60) + (row % 2 * 7) + (copy * afterSeconds)):O},n{row % 2},{row / 2}.5")));

        Assert.All(new TimeSpan?[] { null, TimeSpan.FromMinutes(1) }, slot => Assert.All([false, true], hold =>
        {
            Recording recording = Read(text, new() { Slot = slot, Hold = hold });
            Assert.Equal(TimeSpan.FromMinutes(1), recording.Slot);
            Assert.Equal(Enumerable.Range(0, 80).Select(value => value + 0.5), Readings(recording, 1));
        }));
    }

    [Fact]
    public void A_burst_counts_with_its_last_value()
    {
        Recording recording = Read(Lines("time,a", 40, row => $"{Start.AddSeconds((row / 2 * 60) + (row % 2 * 0.1)):O},{(row + 1) / 2}.5"));

        Assert.Equal(Enumerable.Range(1, 20).Select(value => value + 0.5), Readings(recording, 0));
        Assert.Contains("counts once", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void Short_runs_of_a_steady_reading_are_no_bursts() =>
        Assert.Equal(200, Read(Lines("time,a", 200, row => $"{Start.AddSeconds(row + (row / 20 * 600)):O},7.5")).SlotCount);

    [Fact]
    public void A_held_reading_goes_stale_as_a_live_one_does()
    {
        (int Minute, double Value)[] reports = [(0, 1), (30, 1), (200, 2), (210, 3), (300, 4)];
        Recording recording = Read(
            Lines("time,a", reports.Length, row => $"{Start.AddMinutes(reports[row].Minute):s},{reports[row].Value}"),
            new() { Hold = true, Slot = TimeSpan.FromMinutes(1) });
        var live = new HeldReading(HeldReading.UsualStaleAfter(recording.Slot));

        Assert.Equal(Enumerable.Range(0, 301).Select(LiveAt), Readings(recording, 0));
        Assert.Equal([1, double.NaN, double.NaN, 2], new[] { 150, 151, 199, 200 }.Select(slot => recording.Reading(0, slot)));
        Assert.Single(recording.Stretches);
        Assert.Contains("--stale", Assert.Single(recording.Warnings));

        double LiveAt(int minute)
        {
            Array.ForEach(Array.FindAll(reports, report => report.Minute == minute), report => live.Set(TimeSpan.FromMinutes(minute), report.Value));
            return live.At(TimeSpan.FromMinutes(minute));
        }
    }

    [Theory]
    [InlineData(8, 2, 28)]
    [InlineData(8, 10, 20)]
    [InlineData(1, 2, 28)]
    public void Irregular_reports_are_held_and_last_as_long_as_the_clock_says(int nodes, int leastMinutes, int mostMinutes)
    {
        var random = new Random(1);
        List<string> rows = ["time,node,value"];
        for (int node = 0; node < nodes; node++)
        {
            for (int second = 0; second < 36 * 3600; second += random.Next(60 * leastMinutes, 60 * mostMinutes))
            {
                rows.Add($"{Start.AddSeconds(second):s},n{node},{random.NextDouble()}");
            }
        }

        string text = string.Join('\n', rows);
        Recording recording = Read(text);

        Assert.Equal(36, recording.Duration.TotalHours, tolerance: 0.6);
        Assert.Equal(recording.Slot * 99, recording.TimeOf(99) - recording.TimeOf(0));
        Assert.DoesNotContain(double.NaN, Readings(recording, 0));
        Assert.Contains("irregular", Assert.Single(recording.Warnings));
        Assert.Equal(Readings(recording, 0), Readings(Read(text, new() { Slot = recording.Slot }), 0));
    }

    [Fact]
    public void A_report_is_new_in_one_slot_and_held_in_the_rest()
    {
        int[] minutes = [0, 3, 4, 6];
        Recording recording = Read(
            Lines("time,a", 4, row => $"{Start.AddMinutes(minutes[row]):s},7.5"), new() { Hold = true, Slot = TimeSpan.FromMinutes(1) });

        Assert.Equal(minutes, Enumerable.Range(0, recording.SlotCount).Where(slot => !recording.IsHeld(0, slot)));
    }

    [Fact]
    public void Home_Assistants_hourly_averages_are_left_out()
    {
        string hourly = Lines("entity_id,state,last_changed", 24, row => $"sensor.a,20.{row}4321,{Start.AddHours(row):s}.000Z");
        Recording recording = Read(Lines(hourly, 50, row => $"sensor.a,21.{row % 7},{Start.AddDays(1).AddMinutes(row):s}.123Z"));

        Assert.Equal((50, 21), (recording.SlotCount, recording.Reading(0, 0)));
        Assert.Contains("hourly averages", Assert.Single(recording.Warnings));
        Assert.Contains("only Home Assistant's hourly averages", Assert.Single(Read(hourly).Warnings));
    }
}
