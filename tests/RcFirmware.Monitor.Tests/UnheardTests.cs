using RcFirmware.Live.Bridge;
using RcFirmware.Monitor.Problems;

namespace RcFirmware.Monitor.Tests;

/// <summary>Sensors that have no node, so that no node's state can show the fault.</summary>
public sealed class UnheardTests
{
    [SkippableFact]
    public async Task A_bridge_with_no_node_is_a_problem_after_a_wait_even_beside_a_network_that_works()
    {
        await using Site site = await Site.StartAsync();
        site.Pass(599);
        Assert.Empty(site.Monitor.Status().Problems);
        site.Pass(1);
        Assert.Equal(ProblemKind.NoNodes, Assert.Single(site.Monitor.Status().Problems).Kind);

        await site.SendAsync("rcnet/home/hall/state", Site.State());
        for (int half = 0; half < 20; half++)
        {
            await site.SendAsync("rcnet-bridge/shed", new BridgeReport(BridgeReport.CurrentFormat, [], []).ToJson());
            Assert.Empty(site.Monitor.Status().Problems);
            site.Clock.Advance(30);
        }

        Assert.Contains("The bridge of shed", Assert.Single(site.Home.Problems, problem => problem.Kind == ProblemKind.NoNodes).Text);
        await site.SendAsync("rcnet/shed/door/state", Site.State());
        Assert.Empty(site.Monitor.Status().Problems);
    }

    [SkippableFact]
    public async Task A_subscription_that_is_refused_to_a_bridge_is_a_problem_until_it_is_granted()
    {
        await using Site site = await Site.StartAsync();
        var report = new BridgeReport(BridgeReport.CurrentFormat, [], []);

        await site.SendAsync("rcnet-bridge/home", (report with { RefusedTopics = ["tele/+/SENSOR"] }).ToJson());
        Assert.Contains("read tele/+/SENSOR", Assert.Single(site.Monitor.Status().Problems).Text);

        await site.SendAsync("rcnet-bridge/home", report.ToJson());
        Assert.Empty(site.Monitor.Status().Problems);
    }
}
