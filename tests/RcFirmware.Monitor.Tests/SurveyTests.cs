using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Tuning;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public sealed class SurveyTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly HistoryFile _file;

    public SurveyTests() => _file = HistoryFile.Open(_folder.PathOf("history.db"));

    public void Dispose()
    {
        _file.Dispose();
        _folder.Dispose();
    }

    [SkippableFact]
    public async Task A_survey_outlasts_an_outage_but_not_a_spell_of_detecting_and_a_range_reaches_both()
    {
        await using var site = await Site.StartAsync();
        async Task<string> ValuesAfterAsync(int reading, string query = "")
        {
            await site.SendAsync("rcnet/home/hall/reading", new { reading, slotSeconds = 1 });

            // A message that must be acknowledged brings the next commit forward.
            await site.SendAsync("rcnet/home/hall/event", "{}");
            string csv = "";
            await Wait.UntilAsync(async () => (csv = await (await site.Http.GetAsync($"api/survey.csv{query}")).Content.ReadAsStringAsync()).EndsWith($",{reading}\n", StringComparison.Ordinal));
            return string.Concat(csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line[^1]));
        }

        await ValuesAfterAsync(1);
        await site.RestartMonitorAsync(downSeconds: 600);
        Assert.Equal("12", await ValuesAfterAsync(2));

        site.Pass(60);
        await site.SendAsync("rcnet/home/hall/state", Site.State());
        site.Pass(1);

        Assert.Equal("3", await ValuesAfterAsync(3));
        Assert.Equal("234", await ValuesAfterAsync(4, "?from=2026-03-14T10:30+01:00"));
    }

    [Fact]
    public void The_whole_survey_is_quiet_but_for_its_alarms_until_periods_are_chosen()
    {
        Record(0, 1000);
        Alarm(500, 510);
        Assert.Equal([(0, 439), (570, 999)], Quiet());

        _file.Write(history => QuietPeriods.Add(history, "home", new(At(100), At(200))));
        Assert.Equal([(100, 199)], Quiet());
    }

    [Fact]
    public void A_false_alarm_joins_the_quiet_periods_without_the_real_one_before_it()
    {
        Record(0, 100);
        _file.Write(history => Surveys.Close(history, "home", SurveyStage.Finished));
        Record(100, 2000);
        Alarm(1200, 1210);
        long number = Alarm(1500, 1520);

        _file.Write(history =>
        {
            Alarms.SetReview(history, number, Review.False);
            QuietPeriods.Add(history, "home", Time(history).Around(Alarms.Find(history, number)), number);
        });

        Assert.Equal([(0, 99), (1100, 1139), (1270, 1579)], Quiet());

        _file.Write(history => Surveys.Start(history, "home", At(2000)));
        Record(2000, 2100);
        Assert.Equal([(2000, 2099)], Quiet());
    }

    [Fact]
    public void A_new_survey_leaves_out_the_old_ones_periods_unless_they_are_asked_for()
    {
        Record(0, 300);
        _file.Write(history => QuietPeriods.Add(history, "home", new(At(100), At(200))));
        _file.Write(history => Surveys.Start(history, "home", At(300)));
        Record(300, 400);

        Assert.Equal([(300, 399)], Quiet());
        Assert.Equal([(100, 199), (300, 399)], Quiet(includeEarlier: true));
    }

    [Fact]
    public void A_survey_that_provision_asks_for_starts_once_though_the_readings_never_stopped()
    {
        Record(0, 100);
        _file.Write(history => Surveys.Close(history, "home", SurveyStage.Finished));
        Record(100, 200);

        foreach (int asked in new[] { 0, 150, 150 })
        {
            _file.Write(history => Surveys.StartIfFinishedBefore(history, "home", At(asked)));
        }

        Record(200, 210);
        Assert.Equal([(150, 209)], Quiet());
        Assert.Equal(2, _file.Read(history => Surveys.Of(history, "home")).Count);
    }

    private static DateTimeOffset At(int second) => TestClock.Start.AddSeconds(second);

    private static QuietTime Time(SqliteConnection history) => new(history, "home", TimeSpan.FromSeconds(1), At(5000));

    private void Record(int from, int to) =>
        _file.Store([], [.. Enumerable.Range(from, to - from).Select(second => new StoredReading("home", "hall", ReadingKind.Slot, At(second), 20))]);

    private long Alarm(int start, int end) => _file.Write(history =>
    {
        Decisions.Add(history, new(new("home", $"{start}", 1, "change", "up", null, null, null, At(start), false, ["hall"])), notify: false);
        long number = Alarms.Standing(history, "home").Single().Number;
        Alarms.End(history, number, Ending.Seen, At(end));
        return number;
    });

    private (int First, int Last)[] Quiet(bool includeEarlier = false) => _file.Read(history => Time(history).ForCalibration(includeEarlier)
        .Select(extract => ((int)(extract.Period.From - At(0)).TotalSeconds, (int)(extract.Period.To - At(0)).TotalSeconds)).ToArray());
}
