using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Problems;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public sealed class NotifyTests : IDisposable
{
    private readonly Receiver _receiver = new();

    public void Dispose() => _receiver.Dispose();

    [SkippableFact]
    public async Task An_alarm_is_posted_once_through_an_outage_and_restarts()
    {
        _receiver.Answer = _ => new(503);
        await using var site = await Site.StartAsync(notify: _receiver.HomeAssistant);
        foreach ((string node, double change) in new[] { ("hall", 0.1), ("kitchen", 2.5), ("hall", 0.1) })
        {
            await site.SendAsync($"rcnet/home/{node}/decision", Site.With(Site.Decision(1), new { quantity = "humidity", change }));
        }

        await site.DecisionsAsync(reports: 2);
        await site.SendNoticesAsync();
        Assert.Contains(site.Home.Problems, problem => problem.Kind == ProblemKind.NotNotified);
        Assert.DoesNotContain("secret-id", await site.Http.GetStringAsync("page/view"));
        await site.Monitor.DisposeAsync();
        _receiver.Answer = _ => new(200);
        await site.StartMonitorAsync();
        await site.SendNoticesAsync();
        await site.RestartMonitorAsync();
        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await site.SendAsync("rcnet/home/hall/decision", Site.With(Site.Decision(2), new { larger = true }));
        await site.DecisionsAsync(reports: 3);
        await site.SendNoticesAsync();

        JsonNode[] posts = [.. _receiver.Taken.Select(post => post.Json)];
        Assert.Equal(["Alarm in home: Humidity rose", "Alarm in home: Readings rose much further"], posts.Select(post => (string)post["title"]));
        Assert.Contains("first at kitchen. Changes: kitchen +2.5 %, hall +0.1 %.", (string)posts[0]["message"]);
        Assert.Equal("application/json", _receiver.Taken.First().Headers["Content-Type"]);
    }

    [SkippableFact]
    public async Task The_parts_of_a_split_network_raise_one_alarm_between_them()
    {
        await using var site = await Site.StartAsync();
        string[] nodes = ["hall", "kitchen", "porch"];
        foreach ((int index, string node) in nodes.Index())
        {
            await site.SendAsync($"rcnet/home/{node}/state", new { id = index + 1, reading = 20, liveNodes = 1 });
        }

        foreach ((string node, int round) in nodes.Select(node => (node, 1)).Append(("hall", 2)))
        {
            await site.SendAsync($"rcnet/home/{node}/decision", Site.With(Site.Decision(round), new { id = node + round }));
        }

        await site.DecisionsAsync(reports: 4);
        Assert.Equal((2, 3), (site.Home.Unacknowledged, (await site.GetAsync("api/alarms/1"))["decisions"].AsArray().Count));

        await site.PostAsync("api/alarms/acknowledge");
        await site.SendAsync("rcnet/home/porch/decision", Site.With(Site.Decision(2), new { id = "a later event" }));
        await site.DecisionsAsync(reports: 5);
        Assert.Equal(1, site.Home.Unacknowledged);
    }

    [SkippableFact]
    public async Task A_problem_is_posted_when_it_has_lasted_and_when_it_has_ended()
    {
        await using var site = await Site.StartAsync(notify: _receiver.HomeAssistant);
        async Task LastAsync(string health, int seconds)
        {
            for (int second = 0; second < seconds; second += 10)
            {
                await site.SendAsync("rcnet/home/hall/state", Site.State(health: health));
                site.Pass(10);
            }
        }

        await LastAsync("leap", 10);
        await LastAsync("stuck", 40);
        await site.RestartMonitorAsync(downSeconds: 600);
        await LastAsync("stuck", 40);
        await LastAsync("ok", 10);
        await LastAsync("stuck", 40);
        await LastAsync("ok", 40);
        await LastAsync("no-reading", 40);
        await LastAsync("leap", 40);
        await site.SendNoticesAsync();

        JsonNode[] posts = [.. _receiver.Taken.Select(post => post.Json)];
        Assert.Equal(
            ["problem no-evidence", "problem-ended no-evidence", "problem no-evidence", "problem leap", "problem-ended no-evidence"],
            posts.Select(post => $"{post["type"]} {post["kind"]}"));
        Assert.Contains("no reading", (string)posts[2]["message"]);
        Assert.Matches("^It ended for hall at .*. Problems that remain: A reading leapt.$", (string)posts[4]["message"]);
    }

    [SkippableFact]
    public async Task A_problem_that_stands_is_told_to_a_webhook_that_is_set_later()
    {
        await using var site = await Site.StartAsync();
        await site.SendAsync("rcnet/home/hall/state", Site.State());
        await site.SendAsync("rcnet/home/hall/status", "offline");
        site.Pass(60);

        site.Notify = _receiver.HomeAssistant;
        await site.RestartMonitorAsync();
        site.Pass(60);
        await site.SendNoticesAsync();

        Assert.Equal(["Problem in home: A node is missing"], _receiver.Titles);
    }

    [SkippableFact]
    public async Task The_monitor_s_own_problem_is_told_before_any_network_is_known_and_does_not_end_when_one_is()
    {
        using var empty = new ScratchFolder();
        await using var site = await Site.StartAsync(notify: _receiver.HomeAssistant, tuned: new(new(empty.Root), null, null));
        site.Pass(60);

        await site.SendAsync("rcnet/home/hall/state", Site.With(Site.State(), new { intervalSeconds = 3600, liveNodes = 1 }));
        site.Pass(60);
        await site.SendNoticesAsync();

        Assert.Equal(
            ["Problem in the monitor: The boards folder cannot be used", "Problem in home: The boards folder cannot be used"],
            _receiver.Titles);
    }

    [SkippableFact]
    public async Task Alarms_are_told_from_messages_and_from_states_while_the_disk_is_full()
    {
        await using var site = await Site.StartAsync(notify: _receiver.HomeAssistant);
        await site.SendAsync("rcnet/home/hall/state", Site.State());
        using SqliteConnection other = Sql.Open(site.DatabasePath, SqliteOpenMode.ReadWrite);
        other.Run("CREATE TRIGGER full BEFORE INSERT ON decisions BEGIN SELECT RAISE(ABORT, 'the disk is full'); END");

        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await Wait.UntilAsync(() => site.Monitor.Status().HistoryProblem is not null);
        foreach (int round in new[] { 1, 2 })
        {
            await site.SendAsync("rcnet/home/hall/state", Site.With(Site.State(alarm: true, round: round), new { lastDecision = Site.Decision(round) }));
            site.Pass(1);
        }

        await site.SendNoticesAsync();
        Assert.Equal(2, _receiver.Taken.Count);

        other.Run("DROP TRIGGER full");
        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(2));
        Assert.Equal(TestClock.Start.AddSeconds(1), (await site.DecisionsAsync(reports: 2))[1].GetProperty("time").GetDateTimeOffset());
        await site.SendNoticesAsync();
        Assert.Equal(["alarm", "alarm"], _receiver.Taken.Select(post => (string)post.Json["type"]));
    }
}
