using System.Text.Json.Nodes;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

/// <summary>A machine with no clock battery has the wrong date until it finds a time server.</summary>
public class ClockStepTests
{
    [SkippableTheory]
    [InlineData(-400)]
    [InlineData(400)]
    public async Task A_step_changes_nothing_but_the_dates(int days)
    {
        using var receiver = new Receiver();
        await using var site = await Site.StartAsync(notify: receiver.HomeAssistant);
        Task StateAsync(bool alarm, int round, int uptimeSeconds) =>
            site.SendAsync("rcnet/home/hall/state", Site.With(Site.State(alarm: alarm, round: round), new { uptimeSeconds, liveNodes = 1 }));
        await StateAsync(alarm: false, round: 0, uptimeSeconds: 100);
        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await site.DecisionsAsync(reports: 1);
        site.Pass(1);

        site.Clock.Step(TimeSpan.FromDays(days));
        site.Pass(1);
        Assert.Equal((NodeCondition.Ok, TestClock.Start.AddDays(days)), (site.Home.Nodes[0].Condition, site.Home.Nodes[0].LastHeard));
        Assert.Equal("standing", await EndingAsync(site));

        await StateAsync(alarm: true, round: 1, uptimeSeconds: 102);
        site.Pass(6);
        await site.SendNoticesAsync();
        Assert.Equal((Verdict.Alarm, 0, 0), (site.Home.Verdict, site.Home.Problems.Count, site.Home.Nodes[0].Restarts));

        await StateAsync(alarm: false, round: 1, uptimeSeconds: 108);
        site.Pass(21);
        Assert.Equal("seen", await EndingAsync(site));

        site.Pass(30);
        await site.SendNoticesAsync();
        Assert.Equal(["Alarm in home: Temperature rose", "Alarm ended in home: Temperature rose", "Problem in home: A node is missing"], receiver.Titles);
    }

    [SkippableFact]
    public async Task A_start_with_an_earlier_date_trusts_no_old_state_and_keeps_its_date()
    {
        await using var site = await Site.StartAsync();
        await site.SendAsync("rcnet/home/hall/state", Site.State());
        await site.Monitor.DisposeAsync();
        site.Clock.Step(TimeSpan.FromDays(-30));
        await site.StartMonitorAsync();
        Assert.Equal(Verdict.Waiting, site.Home.Verdict);

        site.Pass(21);
        Assert.Equal(ProblemKind.MissingNode, Assert.Single(site.Home.Problems).Kind);

        site.Clock.Step(TimeSpan.FromDays(31));
        Assert.Equal(TestClock.Start, site.Home.Nodes[0].LastHeard);
    }

    private static async Task<string> EndingAsync(Site site)
    {
        JsonNode described = await site.GetAsync("api/alarms/1");
        return (string)described["alarm"]["ending"];
    }
}
