using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Monitor.History;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public sealed class HistoryTests : IDisposable
{
    private static readonly StoredDecision Change = new("home", "5-4-9f2c01ab", 5, "change", "up", "kitchen", 4, 7.9, TestClock.Start, false, ["hall"]);
    private readonly ScratchFolder _folder = new();

    private string DatabasePath => _folder.PathOf("history.db");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_of_schema_version_1_still_opens_with_its_session_and_rows()
    {
        RunSql(File.ReadAllText(Path.Combine(Checkout.Root, "tests", "RcFirmware.Monitor.Tests", "history-v1.sql")));

        using var file = HistoryFile.Open(DatabasePath);
        Assert.Empty(file.Store([Change with { ReportedBy = ["porch"] }], []));

        using var history = HistoryReader.OpenChecked(DatabasePath);
        Assert.Equal("rcnet0123456789abcdef", file.ClientId);
        Assert.Equivalent(Change with { ReportedBy = ["hall", "kitchen", "porch"] }, Assert.Single(history.Decisions()), strict: true);
        Assert.Equal(new StoredReading("home", "hall", true, TestClock.Start, 21.53), Assert.Single(history.Readings(null, survey: true)));
    }

    [Theory]
    [InlineData("PRAGMA application_id = 1380142676; PRAGMA user_version = 2; CREATE TABLE later (x)", "newer rcnet")]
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

        Assert.Single(file.Store([vague, Change, vague], []));

        using var history = new HistoryReader(DatabasePath);
        Assert.Equivalent(Change with { ReportedBy = ["attic", "hall"] }, Assert.Single(history.Decisions()), strict: true);
    }

    [Fact]
    public async Task Old_readings_go_and_decisions_stay()
    {
        var clock = new TestClock();
        using var file = HistoryFile.Open(DatabasePath);
        using var history = new HistoryReader(DatabasePath);
        file.Store([Change], [Reading("hall", 0, 1), Reading("porch", 0, 2), Reading("hall", 7200, 3)]);
        await using var recorder = new Recorder(file, new() { Broker = Site.BrokerAt(Mosquitto.Host), Clock = clock, KeepReadings = TimeSpan.FromHours(1) });

        clock.Advance(7300);

        await Wait.UntilAsync(() => history.Readings("home", survey: true).ToArray() is [{ Value: 3 }]);
        Assert.Single(history.Decisions());
    }

    [Fact]
    public async Task A_decision_that_cannot_be_written_is_not_acknowledged_until_it_is()
    {
        using var file = HistoryFile.Open(DatabasePath);
        using var history = new HistoryReader(DatabasePath);
        await using var recorder = new Recorder(file, new() { Broker = Site.BrokerAt(Mosquitto.Host) });
        var storedWhenAcknowledged = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        RunSql("CREATE TRIGGER full BEFORE INSERT ON reports BEGIN SELECT RAISE(FAIL, 'the disk is full'); END");

        await recorder.RecordAsync(Change, () => Task.FromResult(storedWhenAcknowledged.TrySetResult(history.Decisions().Count())), default);
        await Wait.UntilAsync(() => recorder.Problem?.Contains("the disk is full") == true);
        Assert.False(storedWhenAcknowledged.Task.IsCompleted);

        RunSql("DROP TRIGGER full");
        Assert.Equal(1, await storedWhenAcknowledged.Task.WaitAsync(TimeSpan.FromMinutes(1)));
        Assert.Null(recorder.Problem);
    }

    [Fact]
    public void A_survey_is_a_long_table_in_order_of_time_in_which_names_stay_text()
    {
        using var file = HistoryFile.Open(DatabasePath);
        using var history = new HistoryReader(DatabasePath);
        file.Store([], [Reading("=1+1", 2, -3.5), Reading("a,\"b\"", 1, 21.53), Reading("x;@y", 3, 0), Reading(" -x", 4, 1), Reading("hall", 5, 9) with { Survey = false }]);

        Assert.Equal(
            """"
            time,node,value
            2026-03-14T09:26:54.589Z,"a,""b""",21.53
            2026-03-14T09:26:55.589Z,'=1+1,-3.5
            2026-03-14T09:26:56.589Z,"x;@y",0
            2026-03-14T09:26:57.589Z,' -x,1

            """",
            string.Concat(CsvExport.Readings(history.Readings(null, survey: true))));
    }

    [Fact]
    public void Surveys_of_two_networks_are_never_mixed()
    {
        using var file = HistoryFile.Open(DatabasePath);
        using var history = new HistoryReader(DatabasePath);
        file.Store([], [Reading("hall", 0, 1), Reading("hall", 0, 2) with { Network = "barn" }]);

        Assert.Contains("'barn', 'home'", Assert.Throws<InputException>(() => history.Readings(null, survey: true)).Message);
        Assert.Equal(2, Assert.Single(history.Readings("barn", survey: true)).Value);
    }

    private static StoredReading Reading(string node, double second, double value) => new("home", node, true, TestClock.Start.AddSeconds(second), value);

    private void RunSql(string sql)
    {
        using SqliteConnection connection = Sql.Open(DatabasePath, SqliteOpenMode.ReadWriteCreate);
        connection.Run(sql);
    }
}
