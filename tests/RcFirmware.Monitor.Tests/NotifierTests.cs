using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Notifying;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

/// <summary>The queue, its retries and the heartbeat, with no broker and no waiting.</summary>
public sealed class NotifierTests : IAsyncLifetime, IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Receiver _receiver = new();
    private readonly Receiver _watchdog = new();
    private readonly TestClock _clock = new();
    private HistoryFile _file;
    private Notifier _notifier;

    private string Problem => _notifier.Problems.SingleOrDefault()?.Text;

    public Task InitializeAsync()
    {
        _file = HistoryFile.Open(_folder.PathOf("history.db"));
        _notifier = new Notifier(_file, new MonitorClock(_clock), new(_receiver.HomeAssistant, heartbeat: _watchdog.At("/api/push/abc?status=up")));
        return Task.CompletedTask;
    }

    public Task DisposeAsync() => _notifier.DisposeAsync().AsTask();

    public void Dispose()
    {
        _file.Dispose();
        _receiver.Dispose();
        _watchdog.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_rejected_notice_is_dropped_with_its_reason_and_the_next_goes()
    {
        _receiver.Answer = call => call.Body.Contains("first") ? new(400, "too rude") : new(200);
        Queue("first", "second");

        await PassAsync(0);
        await PassAsync(3600);

        Assert.Equal(["second"], _receiver.Titles);
        Assert.Equal(2, _receiver.Calls.Count);
        Assert.Contains("\"first\": it answered with status 400, and said \"too rude\"", Problem);

        Assert.Contains("Check that it arrived", await _notifier.TestAsync(default));
        Assert.Null(Problem);
    }

    [Theory]
    [InlineData(403)]
    [InlineData(500)]
    public async Task A_refused_notice_holds_up_no_other_and_is_tried_for_a_day(int status)
    {
        _receiver.Answer = call => call.Body.Contains("first") ? new(status) : new(200);
        Queue("first");
        await PassAsync(0);
        Queue("second");
        await PassAsync(0);
        Assert.Equal(["second"], _receiver.Titles);

        await PassAsync(0);
        Assert.Equal(3, _receiver.Calls.Count);
        await PassAsync(86_000);
        Assert.Contains("keeps trying", Problem);
        await PassAsync(1000);
        await PassAsync(1000);
        Assert.Equal(5, _receiver.Calls.Count);
        Assert.Contains("not sent again", Problem);
    }

    [Fact]
    public async Task What_a_wrong_address_refused_goes_to_the_next_one()
    {
        _receiver.Answer = call => call.PathAndQuery.EndsWith("right", StringComparison.Ordinal) ? new(200) : new(404);
        Queue("first", "second");
        await PassAsync(0);

        await _notifier.DisposeAsync();
        _notifier = new Notifier(_file, new MonitorClock(_clock), new(_receiver.At("/api/webhook/right")));
        await PassAsync(0);

        Assert.Equal(["first", "second"], _receiver.Titles);
        Assert.Null(Problem);
    }

    [Fact]
    public async Task Nothing_is_posted_until_retry_after_has_passed_whatever_the_date()
    {
        _receiver.Answer = _ => _receiver.Calls.IsEmpty ? new(429, "", ("Retry-After", "120")) : new(200);
        Queue("first");
        await PassAsync(0);
        Queue("second");
        _clock.Step(TimeSpan.FromDays(1));
        await PassAsync(119);
        Assert.Single(_receiver.Calls);

        _clock.Step(TimeSpan.FromDays(-2));
        await PassAsync(1);
        Assert.Equal(["first", "second"], _receiver.Titles);
    }

    [Fact]
    public async Task An_end_is_told_once_and_not_while_the_same_change_goes_on()
    {
        _file.Store([Decision(1), Decision(2, "humidity")], [], notify: true);
        await PassAsync(0);
        _file.Store([new(Decision(3).Decision with { Larger = true })], [], notify: true);
        End(1);
        await PassAsync(0);
        End(3);
        await PassAsync(0);
        await PassAsync(60);

        Assert.Equal(
            [
                "Alarm in home: Temperature rose", "Alarm in home: Humidity rose", "Alarm in home: Temperature rose much further",
                "Alarm ended in home: Temperature rose much further",
            ],
            _receiver.Titles);
        Assert.EndsWith("may not be back to normal. Alarms that still stand: Humidity rose.", (string)_receiver.Taken.Last().Json["message"]);
        Assert.Equal(4, _receiver.Taken.DistinctBy(post => (string)post.Json["id"]).Count());
    }

    [Fact]
    public async Task An_alarm_that_was_over_before_it_was_told_is_told_once()
    {
        _file.Store([Decision(1)], [], notify: true);
        End(1);

        await PassAsync(0);
        await PassAsync(60);

        Assert.Contains("has since cleared", Assert.Single(_receiver.Taken).Body);
    }

    [Fact]
    public async Task An_alarm_that_stands_again_is_told_again()
    {
        foreach (int round in new[] { 1, 2 })
        {
            _file.Store([new(Decision(round).Decision with { Decision = "h1" })], [], notify: true);
            await PassAsync(0);
            End(1);
            await PassAsync(0);
        }

        Assert.Equal(["alarm", "alarm-ended", "alarm", "alarm-ended"], _receiver.Taken.Select(post => (string)post.Json["type"]));
    }

    [Theory]
    [InlineData(200)]
    [InlineData(503)]
    public async Task Each_notice_goes_once_through_a_time_when_the_file_takes_nothing(int statusMeanwhile)
    {
        _receiver.Answer = _ => new(statusMeanwhile);
        _file.Store([Decision(1, "humidity")], [], notify: true);
        SqliteConnection writer = _file.Write(history => history);
        writer.Run("PRAGMA query_only = ON");
        _notifier.QueueUnstored([Decision(1, "humidity"), Decision(2), Decision(2)]);
        Queue("problem");
        await PassAsync(0);
        await PassAsync(60);
        Assert.Equal(statusMeanwhile == 200 ? 3 : 0, _receiver.Taken.Count);

        _receiver.Answer = _ => new(200);
        writer.Run("PRAGMA query_only = OFF");
        _file.Store([Decision(2)], [], notify: true);
        await PassAsync(60);
        End(2);
        await PassAsync(60);

        Assert.Equal(
            ["Alarm ended in home: Temperature rose", "Alarm in home: Humidity rose", "Alarm in home: Temperature rose", "problem"],
            _receiver.Titles.Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task The_heartbeat_is_a_get_each_minute_while_an_alarm_would_reach_someone()
    {
        async Task<bool> SentAfterAsync(double seconds, bool connected = true, params Verdict[] verdicts)
        {
            int before = _watchdog.Calls.Count;
            _clock.Advance(seconds);
            await _notifier.SendHeartbeatAsync(Status(connected, verdicts));
            return _watchdog.Calls.Count > before;
        }

        Assert.True(await SentAfterAsync(0));
        _clock.Step(TimeSpan.FromDays(-1));
        Assert.False(await SentAfterAsync(59));
        Assert.True(await SentAfterAsync(1, true, Verdict.Alarm, Verdict.Quiet));
        Assert.False(await SentAfterAsync(60, true, Verdict.Quiet, Verdict.Unknown));
        Assert.False(await SentAfterAsync(60, connected: false, Verdict.Quiet));
        Assert.False(await SentAfterAsync(60, true, Verdict.Unknown));
        Assert.False(await SentAfterAsync(60, true, verdicts: []));

        _receiver.Answer = _ => new(503);
        Queue("problem");
        await PassAsync(0);
        Assert.False(await SentAfterAsync(60, true, Verdict.Quiet));
        _receiver.Answer = _ => new(200);
        await PassAsync(0);
        Assert.True(await SentAfterAsync(0, true, Verdict.Quiet));
        Assert.All(_watchdog.Calls, call => Assert.Equal(("GET", "/api/push/abc?status=up", ""), (call.Method, call.PathAndQuery, call.Body)));
    }

    [Fact]
    public async Task The_heartbeat_stops_when_no_node_has_been_heard_for_ten_minutes()
    {
        var empty = new EmptyNetworks();
        for (int minute = 0; minute < 15; minute++, _clock.Advance(60))
        {
            await _notifier.SendHeartbeatAsync(Status(connected: true) with { Problems = empty.Find([], [], TestClock.At(60 * minute)) });
        }

        Assert.Equal(10, _watchdog.Calls.Count);
    }

    [Theory]
    [InlineData(false, false, 1)]
    [InlineData(true, false, 0)]
    [InlineData(true, true, 1)]
    public async Task The_heartbeat_stops_when_a_survey_has_ended_all_detection(bool hasDetected, bool hasLimit, int requests)
    {
        var state = new NodeState { Task = "page", Survey = true, Limits = hasLimit ? [new("temperature", "up", 30, false)] : null };
        var node = new NodeStatus("hall", NodeCondition.Surveying, TestClock.Start, null, [], state) { HasDetected = hasDetected };

        await _notifier.SendHeartbeatAsync(Status(connected: true) with { Networks = [NetworkStatus.Judge("home", [node], NetworkRecord.Empty, [])] });

        Assert.Equal(requests, _watchdog.Calls.Count);
    }

    [Theory]
    [InlineData(404, """{"ok":false,"msg":"Monitor not found or not active."}""", "Monitor not found")]
    [InlineData(200, "OK (not found)", "not found")]
    public async Task A_heartbeat_that_no_one_counts_is_a_problem(int status, string body, string shown)
    {
        _watchdog.Answer = _ => new(status, body);
        await _notifier.SendHeartbeatAsync(Status(connected: true));
        Assert.Contains(shown, Problem);

        _watchdog.Answer = _ => new(200, "OK");
        _clock.Advance(15);
        await _notifier.SendHeartbeatAsync(Status(connected: true));
        Assert.Null(Problem);
    }

    private static MonitorStatus Status(bool connected, params Verdict[] verdicts) => new(
        TestClock.Start, new BrokerStatus("broker", connected, TestClock.Start, null), null, null, [.. verdicts.Select(verdict => new NetworkStatus("home", verdict, null, null, []))]);

    private static Report Decision(int round, string quantity = "temperature") =>
        new(new("home", $"id-{round}", round, "change", "up", "hall", 1, 8, TestClock.Start, false, ["hall"]) { Quantity = quantity }, 0.5);

    private void Queue(params string[] titles) => Array.ForEach(titles, title => _notifier.Queue(Notice.Info("home", title, "text", TestClock.Start)));

    private void End(long alarm) => _file.Write(history => Alarms.End(history, alarm, Ending.Seen, TestClock.Start.AddMinutes(5)));

    private async Task PassAsync(double seconds)
    {
        _clock.Advance(seconds);
        await _notifier.PollAsync();
        await _notifier.PollAsync();
    }
}
