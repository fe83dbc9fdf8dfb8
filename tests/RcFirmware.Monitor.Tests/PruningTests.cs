using RcFirmware.Monitor.History;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public sealed class PruningTests : IDisposable
{
    private const int Day = 24;
    private static readonly TimeSpan Keep = TimeSpan.FromDays(2);

    private readonly ScratchFolder _folder = new();
    private readonly HistoryFile _file;

    public PruningTests() => _file = HistoryFile.Open(_folder.PathOf("history.db"));

    private double[] Left => _file.Read(history =>
        Readings.During(history, "home", ReadingKind.State, Period.Always).Select(reading => reading.Value.Value).ToArray());

    public void Dispose()
    {
        _file.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void Old_readings_go_but_those_of_alarms_and_quiet_periods_stay()
    {
        StoreAt(0, 9.8, 10.5, 11.5, 13, 20, 30, 99);
        Raise(start: 10, end: 11);
        _file.Write(history => QuietPeriods.Add(history, "home", Hours(19, 21)));

        Assert.True(new Pruning(_file, Keep).Run(Hours(0, 100)));

        Assert.Equal([9.8, 10.5, 11.5, 20, 99], Left);
        Assert.Single(_file.Read(history => Decisions.Latest(history).ToArray()));
    }

    [Fact]
    public void A_running_survey_keeps_its_readings_until_it_is_finished()
    {
        StoreAt(5, 15, 99);
        _file.Write(history => Surveys.Start(history, "home", Hours(10, 10).From));

        new Pruning(_file, Keep).Run(Hours(0, 100));
        Assert.Equal([15, 99], Left);

        _file.Write(history => Surveys.Close(history, "home", SurveyStage.Finished));
        new Pruning(_file, Keep).Run(Hours(0, 101));
        Assert.Equal([99], Left);
    }

    [Fact]
    public void Of_a_long_alarm_the_start_and_the_end_stay()
    {
        StoreAt(80, 95, 105, 300, 495, 505, 520);
        Raise(start: 100, end: 500);

        new Pruning(_file, Keep).Run(Hours(0, 1000));

        Assert.Equal([95, 105, 495, 505], Left);
    }

    [Fact]
    public void An_alarm_keeps_what_its_own_slot_called_for()
    {
        StoreAt(5, 7, 11.5, 13);
        Raise(start: 10, end: 10.5);
        var pruning = new Pruning(_file, Keep);
        foreach ((int slotSeconds, int hour) in new[] { (600, 11), (1, 100) })
        {
            _file.Write(history => RememberedNodes.Save(history, [("home", "hall", $$"""{"slotSeconds":{{slotSeconds}}}""")]));
            pruning.Run(Hours(0, hour));
        }

        Assert.Equal([7, 11.5], Left);
    }

    [Fact]
    public void After_a_restart_a_year_on_readings_go_only_as_time_really_passes()
    {
        const int Year = 365 * Day;
        StoreAt(1, 30, 47);
        new Pruning(_file, Keep).Run(Hours(0, 2 * Day));

        var restarted = new Pruning(_file, Keep);
        restarted.Run(Hours(Year, Year));
        Assert.Equal([1, 30, 47], Left);

        restarted.Run(Hours(Year, Year + Day));
        Assert.Equal([30, 47], Left);
    }

    [Fact]
    public void Readings_dated_by_a_clock_that_was_years_behind_get_their_time_and_then_go()
    {
        const int Behind = -10 * 365 * Day;
        var pruning = new Pruning(_file, Keep);
        pruning.Run(Hours(0, 100));
        pruning.Run(Hours(Behind, Behind + 2));
        StoreAt(Behind + 1);

        pruning.Run(Hours(102, 140));
        Assert.Equal([Behind + 1], Left);

        pruning.Run(Hours(102, 160));
        Assert.Empty(Left);
    }

    [Fact]
    public async Task The_recorder_prunes_when_time_passes_and_not_when_the_clock_steps()
    {
        var clock = new TestClock();
        StoreAt(0, 20);
        await using var recorder = new Recorder(_file, new() { Broker = Site.BrokerAt(Mosquitto.Host), Clock = clock, KeepReadings = Keep });
        async Task CommitAsync()
        {
            // The first commit may have looked at the clock already.
            for (int commit = 0; commit < 2; commit++)
            {
                var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                await recorder.RecordAsync(null, () => Task.FromResult(done.TrySetResult()), default);
                await done.Task;
            }
        }

        clock.Advance(Day * 3600);
        await CommitAsync();
        clock.Step(TimeSpan.FromDays(400));
        await CommitAsync();
        Assert.Equal([0, 20], Left);

        clock.Advance(30 * 3600);
        await CommitAsync();
        Assert.Equal([20], Left);
    }

    private static Period Hours(double from, double to) => new(TestClock.Start.AddHours(from), TestClock.Start.AddHours(to));

    /// <summary>Each reading's value is its hour.</summary>
    private void StoreAt(params double[] hours) =>
        _file.Store([], [.. hours.Select(hour => new StoredReading("home", "hall", ReadingKind.State, TestClock.Start.AddHours(hour), hour))]);

    private void Raise(double start, double end)
    {
        Period during = Hours(start, end);
        _file.Store([new(new("home", "1", 1, "change", "up", null, null, null, during.From, false, ["hall"]))], []);
        _file.Write(history => Alarms.End(history, 1, Ending.Seen, during.To));
    }
}
