using System.Text.Json.Nodes;
using RcFirmware.Monitor.Problems;

namespace RcFirmware.Monitor.Tests;

/// <summary>What happened while the monitor was not looking.</summary>
public class OutageTests
{
    [SkippableFact]
    public async Task A_node_that_died_while_broker_and_monitor_were_down_is_missed_until_it_is_retired()
    {
        await using var site = await Site.StartAsync();
        await SendStatesAsync(site, round: 0, uptime: 100);
        await site.Monitor.DisposeAsync();
        site.Broker.Kill();
        site.Clock.Advance(3600);
        await site.StartMonitorAsync();
        Assert.Equal(ProblemKind.NoBroker, Assert.Single(site.Home.Problems).Kind);

        await site.RestartBrokerAsync();
        site.Pass(25);
        await site.SendAsync("rcnet/home/hall/state", Site.State());

        JsonNode problem = Assert.Single((await site.GetAsync("api/status"))["networks"][0]["problems"].AsArray());
        Assert.Equal(("missing-node", """["kitchen"]"""), ((string)problem["kind"], problem["nodes"].ToJsonString()));

        await site.PostAsync("api/nodes/retire?node=kitchen");
        await site.RestartMonitorAsync();
        await site.SendAsync("rcnet/home/kitchen/status", "offline");
        Assert.Equal("hall", Assert.Single(site.Home.Nodes).Name);
    }

    [SkippableFact]
    public async Task A_missed_decision_is_recovered_with_its_time_and_contributions_and_the_gap_is_marked()
    {
        await using var site = await Site.StartAsync();
        await SendStatesAsync(site, round: 0, uptime: 100);
        await site.RestartMonitorAsync(downSeconds: 3600);

        await SendStatesAsync(site, round: 3, uptime: 3700, id => new { lastDecision = Site.With(Site.Decision(3, ageSeconds: 600), new { change = id * 0.25 }) });
        site.Pass(6);

        JsonNode alarm = await site.GetAsync("api/alarms/1");
        Assert.Equal((true, "2026-03-14T10:16:53.589Z"), ((bool)alarm["alarm"]["recovered"], (string)alarm["alarm"]["start"]));
        Assert.Equal([0.5, 0.25], alarm["contributions"].AsArray().Select(node => (double)node["change"]));
        Assert.Contains("rounds 1 to 3", Assert.Single(site.Home.Problems, problem => problem.Kind == ProblemKind.MissedDecision).Text);

        await site.PostAsync("api/gaps/acknowledge");
        await site.RestartMonitorAsync();
        await SendStatesAsync(site, round: 3, uptime: 3706);
        site.Pass(6);
        Assert.Empty(site.Home.Problems);
        Assert.Single((await site.GetAsync("api/gaps")).AsArray());
    }

    [SkippableFact]
    public async Task A_released_nodes_alarm_is_recovered_and_gives_way_to_its_message_if_that_comes_after_all()
    {
        await using var site = await Site.StartAsync();
        await SendStatesAsync(site, round: 1, uptime: 100, _ => new { alarm = true, direction = "up" });
        site.Pass(6);
        Assert.Equal((ProblemKind.MissedDecision, "Temperature rose"), (Assert.Single(site.Home.Problems).Kind, site.Home.Alarm.Title));

        await site.SendAsync("rcnet/home/porch/decision", Site.Decision(1, ageSeconds: 8));

        Assert.Equal("1-2-9f2c01ab", Assert.Single(await site.DecisionsAsync(reports: 3)).GetProperty("id").GetString());
        Assert.Equal((0, 1), (site.Home.Problems.Count, site.Home.Unacknowledged));
    }

    [SkippableFact]
    public async Task A_round_of_before_a_power_cut_does_not_pass_for_a_new_one_but_one_nodes_restart_is_no_gap()
    {
        await using var site = await Site.StartAsync();
        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await site.DecisionsAsync(reports: 1);
        await SendStatesAsync(site, round: 1, uptime: 100);
        site.Pass(6);
        await site.SendAsync("rcnet/home/hall/state", Site.With(Site.State(round: 0), new { uptimeSeconds = 1 }));
        await site.SendAsync("rcnet/home/hall/state", Site.With(Site.State(round: 1), new { uptimeSeconds = 2 }));
        site.Pass(6);
        Assert.Empty(site.Home.Problems);

        await site.RestartMonitorAsync(downSeconds: 3600);
        await SendStatesAsync(site, round: 1, uptime: 1000);
        site.Pass(6);

        Assert.Equal(ProblemKind.MissedDecision, Assert.Single(site.Home.Problems).Kind);
        Assert.Equal(2, site.Home.Unacknowledged);
    }

    [SkippableFact]
    public async Task An_alarm_that_cleared_unseen_says_so()
    {
        await using var site = await Site.StartAsync();
        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await SendStatesAsync(site, round: 1, uptime: 100, _ => new { alarm = true });
        await site.RestartMonitorAsync(downSeconds: 3600);
        site.Pass(1);
        Assert.Equal("standing", (string)(await site.GetAsync("api/alarms"))[0]["ending"]);

        await SendStatesAsync(site, round: 1, uptime: 3701);
        site.Pass(1);

        Assert.Equal("by", (string)(await site.GetAsync("api/alarms"))[0]["ending"]);
    }

    private static async Task SendStatesAsync(Site site, int round, double uptime, Func<int, object> more = null)
    {
        foreach ((string node, int id) in new[] { ("hall", 1), ("kitchen", 2) })
        {
            object state = Site.With(Site.State(id, round: round), new { uptimeSeconds = uptime });
            await site.SendAsync($"rcnet/home/{node}/state", Site.With(state, more?.Invoke(id) ?? new { }));
        }
    }
}
