using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Monitor.History;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public sealed class HistoryTests : IDisposable
{
    private static readonly StoredDecision Change = new("home", "5-4-9f2c01ab", 5, "change", "up", "kitchen", 4, 7.9, TestClock.Start, false, ["hall"]);
    private static readonly Extract[] Everything = [new(ReadingKind.Slot, Period.Always)];
    private readonly ScratchFolder _folder = new();

    private string DatabasePath => _folder.PathOf("history.db");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("PRAGMA application_id = 1380142676; PRAGMA user_version = 1000; CREATE TABLE later (x)", "newer rcnet")]
    [InlineData("CREATE TABLE recipes (name); INSERT INTO recipes VALUES ('soup')", "another program's database")]
    [InlineData("PRAGMA user_version = 1; CREATE TABLE decisions (x)", "another program's database")]
    [InlineData(null, "not a database")]
    public void A_newer_or_foreign_file_is_refused_and_left_untouched(string? sql, string message)
    {
        if (sql is null)
        {
            _folder.Write("history.db", "time,value\n1,2\n");
        }
        else
        {
            RunSql(sql);
        }

        byte[] before = File.ReadAllBytes(DatabasePath);

        Assert.Contains(message, Assert.Throws<InputException>(() => HistoryFile.Open(DatabasePath)).Message);
        Assert.Equal(before, File.ReadAllBytes(DatabasePath));
        Assert.Equal([DatabasePath], Directory.GetFiles(_folder.Root));
    }

    [Fact]
    public void Only_one_monitor_writes_a_file()
    {
        using var first = HistoryFile.Open(DatabasePath);

        Assert.Contains("Another monitor", Assert.Throws<InputException>(() => HistoryFile.Open(DatabasePath)).Message);
        Assert.Throws<InputException>(() => HistoryFile.Open(DatabasePath));
    }

    [Fact]
    public void Later_reports_complete_a_decision()
    {
        using var file = HistoryFile.Open(DatabasePath);
        StoredDecision vague = Change with { First = null, Time = TestClock.Start.AddHours(1), Late = true, ReportedBy = ["attic"] };

        Assert.Single(file.Store([new(vague), new(Change), new(vague)], []));

        using var history = file.OpenReader();
        Assert.Equivalent(Change with { ReportedBy = ["attic", "hall"] }, Assert.Single(Decisions.Latest(history)), strict: true);
    }

    [Fact]
    public async Task A_decision_that_cannot_be_written_is_not_acknowledged_until_it_is()
    {
        using var file = HistoryFile.Open(DatabasePath);
        using var history = file.OpenReader();
        await using var recorder = new Recorder(file, new() { Broker = Site.BrokerAt(Mosquitto.Host) });
        var storedWhenAcknowledged = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        RunSql("CREATE TRIGGER full BEFORE INSERT ON reports BEGIN SELECT RAISE(FAIL, 'the disk is full'); END");

        await recorder.RecordAsync(new(Change), () => Task.FromResult(storedWhenAcknowledged.TrySetResult(Decisions.Latest(history).Count())), default);
        await Wait.UntilAsync(() => recorder.Problem?.Contains("the disk is full") == true);
        Assert.False(storedWhenAcknowledged.Task.IsCompleted);

        RunSql("DROP TRIGGER full");
        Assert.Equal(1, await storedWhenAcknowledged.Task.WaitAsync(TimeSpan.FromMinutes(1)));
        Assert.Null(recorder.Problem);
    }

    [Fact]
    public async Task A_row_that_cannot_be_understood_is_reported_and_storing_goes_on_once_it_is_gone()
    {
        using var file = HistoryFile.Open(DatabasePath);
        file.Store([], [Reading("hall", 1, 21)]);
        RunSql("INSERT INTO quiet VALUES (NULL, 'home', 9000000000000000000, 9000000000000000000, NULL)");
        await using var recorder = new Recorder(file, new() { Broker = Site.BrokerAt(Mosquitto.Host) });
        await recorder.RecordAsync(new(Change), null, default);
        await Wait.UntilAsync(() => recorder.Problem is not null);

        RunSql("DELETE FROM quiet");

        await Wait.UntilAsync(() => file.Read(history => Decisions.Latest(history).Any()));
    }

    [Fact]
    public void A_survey_is_a_long_table_in_order_of_time_in_which_names_stay_text()
    {
        using var file = HistoryFile.Open(DatabasePath);
        using var history = file.OpenReader();
        file.Store([], [Reading("=1+1", 2, -3.5), Reading("a,\"b\"", 1, 21.53), Reading("x;@y", 3, 0), Reading(" -x", 4, 1), Reading("hall", 5, 9) with { Kind = ReadingKind.State }]);

        Assert.Equal(
            """"
            time,node,value
            2026-03-14T09:26:54.589Z,"a,""b""",21.53
            2026-03-14T09:26:55.589Z,'=1+1,-3.5
            2026-03-14T09:26:56.589Z,"x;@y",0
            2026-03-14T09:26:57.589Z,' -x,1

            """",
            string.Concat(CsvExport.Readings(history, "home", Everything)));
    }

    [Fact]
    public void Surveys_of_two_networks_are_never_mixed()
    {
        using var file = HistoryFile.Open(DatabasePath);
        using var history = file.OpenReader();
        file.Store([], [Reading("hall", 0, 1), Reading("hall", 0, 2) with { Network = "barn" }]);

        Assert.Contains("'barn', 'home'", Assert.Throws<InputException>(() => Readings.ChooseNetwork(history, null, ReadingKind.Slot)).Message);
        Assert.Equal(2, Assert.Single(Readings.During(history, "barn", ReadingKind.Slot, Period.Always)).Value);
    }

    [Fact]
    public void Several_quantities_each_get_a_column_and_a_sensor_leaves_empty_what_it_lacks()
    {
        using var file = HistoryFile.Open(DatabasePath);
        using var history = file.OpenReader();
        file.Store([], [Reading("hall", 0, 40) with { All = new(21.5, 40, 1001) }, Reading("loft", 1, 0) with { Value = null, All = new(19, null, 999) }]);

        Assert.Equal(
            """
            time,node,value,temperature,humidity,pressure
            2026-03-14T09:26:53.589Z,hall,40,21.5,40,1001
            2026-03-14T09:26:54.589Z,loft,,19,,999

            """,
            string.Concat(CsvExport.Readings(history, "home", Everything)));
    }

    // An hour is drawn from the readings, and each longer time from other summaries.
    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    [InlineData(168)]
    [InlineData(720)]
    public void A_chart_of_any_length_keeps_one_readings_spike_and_leaves_silence_empty(int hours)
    {
        const int Count = 2000;
        using var file = HistoryFile.Open(DatabasePath);
        var readings = Enumerable.Range(0, Count).Where(index => index is < 1500 or > 1700).Select(index =>
            Reading("hall", index * hours * 3600.0 / Count, 0) with { All = new(index == 701 ? 56 : 21 + (index % 2 * 0.1)), Evidence = index == 702 ? 130 : 5 });
        Array.ForEach([.. readings.Chunk(333)], batch => file.Store([], batch));

        Chart chart = file.Read(history => Charts.Of(history, "home", new(TestClock.Start, TestClock.Start.AddHours(hours))));

        float?[] line = chart.Series["temperature"]["hall"];
        Assert.Equal(["temperature", "evidence"], chart.Series.Keys);
        Assert.InRange(line.Length, 150, 482);
        Assert.InRange(Array.IndexOf(line, 56f) / (double)line.Length, 0.34, 0.36);
        Assert.Single(line, value => value > 21.11);
        Assert.Null(line[line.Length * 8 / 10]);
        Assert.Equal(130, chart.Series["evidence"]["hall"].Max());
    }

    private static StoredReading Reading(string node, double second, double value) => new("home", node, ReadingKind.Slot, TestClock.Start.AddSeconds(second), value);

    private void RunSql(string sql)
    {
        using SqliteConnection connection = Sql.Open(DatabasePath, SqliteOpenMode.ReadWriteCreate);
        connection.Run(sql);
    }
}
