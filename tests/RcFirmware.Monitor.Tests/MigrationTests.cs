using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Notifying;
using RcFirmware.Monitor.Status;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public sealed class MigrationTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string DatabasePath => _folder.PathOf("history.db");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_of_the_released_monitor_opens_whole()
    {
        File.Copy(Released("history.db"), DatabasePath);
        string session = Ask("SELECT client_id FROM session");

        HistoryFile.Open(DatabasePath).Dispose();
        using var file = HistoryFile.Open(DatabasePath);
        using SqliteConnection history = file.OpenReader();

        Assert.Equal((session, "ok", "3"), (file.ClientId, Ask("PRAGMA integrity_check"), Ask("PRAGMA user_version")));
        Assert.Equal(File.ReadAllText(Released("survey.csv")), SurveyOf(history));
        Assert.Equal(File.ReadAllText(Released("readings.csv")), string.Concat(CsvExport.Readings(history, "home", [new(ReadingKind.State, Period.Always)])));
        Assert.Equal(File.ReadAllText(Released("decisions.csv")), string.Concat(CsvExport.Decisions(Decisions.Latest(history))));
    }

    [Fact]
    public void Its_alarm_nodes_and_readings_appear_as_new_ones_do()
    {
        File.Copy(Released("history.db"), DatabasePath);
        using var file = HistoryFile.Open(DatabasePath);
        using SqliteConnection history = file.OpenReader();

        StoredAlarm alarm = Assert.Single(Alarms.Latest(history, "home", null, Period.Always));
        Assert.Equal((Review.Acknowledged, Ending.Unknown, "attic"), (alarm.Review, alarm.Ending, alarm.First));
        Assert.Equal(3, Contributions.Of(history, alarm).Count(node => node.Estimated));

        Chart month = Charts.Of(history, "home", new(alarm.Start.AddDays(-29), alarm.Start.AddDays(1)));
        Assert.All(month.Series["value"].Values, line => Assert.InRange(line.Max().Value, 20.8, 21.3));

        var roster = new Roster();
        RememberedNodes.All(history).ForEach(node => roster.Restore(node.Network, node.Node, node.Memory, TestClock.At(alarm.Start.AddDays(1))));
        Assert.Equal(["attic", "hall", "kitchen"], roster.Status("home", TestClock.At(alarm.Start.AddDays(2))).Where(node => node.Missing).Select(node => node.Name));
    }

    [Fact]
    public void Version_2_keeps_every_row_and_exports_as_it_did()
    {
        File.Copy(Released("history-v2.db"), DatabasePath);
        string[] tables = Ask("SELECT group_concat(name) FROM sqlite_schema WHERE type = 'table'").Split(',');
        string[] dumps =
        [
            .. tables.Select(table => $"SELECT group_concat(json_array({Ask($"SELECT group_concat(name) FROM pragma_table_info('{table}')")})) FROM {table}"),
        ];
        string[] before = [.. dumps.Select(Ask)];

        using var file = HistoryFile.Open(DatabasePath);
        using SqliteConnection history = file.OpenReader();

        Assert.Equal(("ok", "3"), (Ask("PRAGMA integrity_check"), Ask("PRAGMA user_version")));
        Assert.Equal(before, dumps.Select(Ask));
        Assert.Equal(File.ReadAllText(Released("survey-v2.csv")), SurveyOf(history));
        AssertColumnsOnlyAdded("decisions-v2.csv", CsvExport.Decisions(Decisions.Latest(history)));
        AssertColumnsOnlyAdded("alarms-v2.csv", CsvExport.Alarms(Alarms.Latest(history, "home", null, Period.Always)));
    }

    [Fact]
    public async Task The_notices_that_waited_in_version_2_are_sent()
    {
        File.Copy(Released("history-v2.db"), DatabasePath);
        using var receiver = new Receiver();
        using var file = HistoryFile.Open(DatabasePath);
        await using var notifier = new Notifier(file, new MonitorClock(new TestClock()), new(receiver.HomeAssistant));

        await notifier.PollAsync();
        await notifier.PollAsync();

        Assert.Equal(["Alarm in home: Temperature rose", "Problem in home: A node is missing"], receiver.Titles);
    }

    [Fact]
    public void A_first_start_with_a_wrong_date_prunes_nothing_of_an_upgraded_file()
    {
        Ask(File.ReadAllText(Released("history-v1.sql")) + "DELETE FROM reports; DELETE FROM decisions; DELETE FROM readings WHERE source = 1;");
        using var file = HistoryFile.Open(DatabasePath);
        DateTimeOffset wrong = TestClock.Start.AddYears(10);

        new Pruning(file, TimeSpan.FromDays(30)).Run(new(wrong, wrong));

        Assert.Equal("1", Ask("SELECT count(*) FROM readings"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("-v2")]
    public void An_export_reads_it_without_changing_a_byte(string version)
    {
        File.Copy(Released($"history{version}.db"), DatabasePath);

        using (SqliteConnection history = HistoryFile.OpenToExport(DatabasePath))
        {
            Assert.Equal(File.ReadAllText(Released($"survey{version}.csv")), SurveyOf(history));
        }

        Assert.Equal(File.ReadAllBytes(Released($"history{version}.db")), File.ReadAllBytes(DatabasePath));
    }

    [Fact]
    public void An_upgrade_that_fails_part_way_leaves_version_1()
    {
        File.Copy(Released("history.db"), DatabasePath);
        Ask("CREATE TABLE told (obstacle)");
        string before = Ask("SELECT group_concat(sql) FROM sqlite_schema");

        Assert.Throws<InputException>(() => HistoryFile.Open(DatabasePath));

        Assert.Equal(("1", before), (Ask("PRAGMA user_version"), Ask("SELECT group_concat(sql) FROM sqlite_schema")));
    }

    [Fact]
    public void Its_surveys_are_told_apart_and_it_takes_new_rows()
    {
        Ask(File.ReadAllText(Released("history-v1.sql")) + "INSERT INTO readings VALUES (1, 1773480413589 - 86400000, 5);");
        var known = new StoredDecision("home", "5-4-9f2c01ab", 5, "change", "up", "kitchen", 4, 7.9, TestClock.Start, false, ["porch"]);

        using var file = HistoryFile.Open(DatabasePath);
        Assert.Empty(file.Store([new(known)], [new("home", "loft", ReadingKind.State, TestClock.Start, null) { Evidence = 3 }]));

        using SqliteConnection history = file.OpenReader();
        Assert.Equal(["hall", "kitchen", "porch"], Assert.Single(Decisions.Latest(history)).ReportedBy);
        Assert.Equal(2, Surveys.Of(history, "home").Count);
        Assert.Equal("time,node,value\n2026-03-14T09:26:53.589Z,hall,21.53\n", SurveyOf(history));
    }

    private static string Released(string name) => Path.Combine(Checkout.Root, "tests", "RcFirmware.Monitor.Tests", "Released", name);

    private static void AssertColumnsOnlyAdded(string released, IEnumerable<string> lines)
    {
        string[] was = File.ReadAllLines(Released(released));
        Assert.Equal(was, lines.Select((line, index) => string.Join(',', line.TrimEnd().Split(',').Take(was[index].Split(',').Length))));
    }

    private static string SurveyOf(SqliteConnection history) =>
        string.Concat(CsvExport.Readings(history, "home", [new(ReadingKind.Slot, CsvExport.SurveyPeriod(history, "home", null))]));

    private string Ask(string sql)
    {
        using SqliteConnection connection = Sql.Open(DatabasePath, SqliteOpenMode.ReadWriteCreate);
        return connection.One<string>(sql);
    }
}
