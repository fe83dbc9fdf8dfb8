using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.Hosting;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Problems;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public class BrokerTests
{
    [SkippableFact]
    public async Task A_decision_is_stored_once_however_it_is_repeated()
    {
        await using var site = await Site.StartAsync();

        foreach (string node in new[] { "hall", "hall", "kitchen", "hall", "porch" })
        {
            await site.Nodes.SendAsync($"rcnet/home/{node}/decision", Site.Decision(5, ageSeconds: node == "porch" ? 60 : 0));
        }

        Assert.Equal(
            """
            {"network":"home","id":"5-2-9f2c01ab","round":5,"decision":"change","direction":"up","first":"kitchen","firstId":2,
            "statistic":7.9,"time":"2026-03-14T09:25:53.589Z","late":false,"reportedBy":["hall","kitchen","porch"]}
            """.ReplaceLineEndings(""),
            Assert.Single(await site.DecisionsAsync(reports: 3)).GetRawText());
    }

    [SkippableFact]
    public async Task Decisions_differ_by_network_and_id_or_without_an_id_by_round()
    {
        await using var site = await Site.StartAsync();

        await site.Nodes.SendAsync("rcnet/home/a/decision", new { round = 1, decision = "change", id = "before a reboot" });
        await site.Nodes.SendAsync("rcnet/home/a/decision", new { round = 1, decision = "change", id = "after it" });
        await site.Nodes.SendAsync("rcnet/barn/a/decision", new { round = 1, decision = "h1" });
        await site.Nodes.SendAsync("rcnet/barn/b/decision", new { round = 1, decision = "h1" });
        await site.Nodes.SendAsync("rcnet/barn/a/decision", new { round = 2, decision = "h0" });
        await site.Nodes.SendAsync("rcnet/shed/a/decision", new { round = 2, decision = "h0" });

        Assert.Equal(["home", "home", "barn", "barn", "shed"], (await site.DecisionsAsync(reports: 6)).Select(decision => decision.GetProperty("network").GetString()));
        var latest = await site.Http.GetFromJsonAsync<JsonElement[]>("api/decisions?network=barn&limit=1");
        Assert.Equal("h0", Assert.Single(latest).GetProperty("decision").GetString());
    }

    [SkippableFact]
    public async Task Decisions_published_while_the_monitor_was_down_arrive_marked_late()
    {
        await using var site = await Site.StartAsync();
        await site.Monitor.DisposeAsync();

        await site.Nodes.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await site.StartMonitorAsync();
        await site.DecisionsAsync(reports: 1);
        site.Clock.Advance(60);
        await site.Nodes.SendAsync("rcnet/home/hall/decision", Site.Decision(2));

        Assert.Equal([true, false], (await site.DecisionsAsync(reports: 2)).Select(decision => decision.GetProperty("late").GetBoolean()));
    }

    [SkippableFact]
    public async Task The_monitor_subscribes_again_to_a_broker_that_has_forgotten_it()
    {
        await using var site = await Site.StartAsync();
        await site.SendAsync("rcnet/home/hall/state", Site.State());

        site.Broker.Kill();
        await Wait.UntilAsync(() => !site.Monitor.Status().Broker.Connected);
        Assert.Equal(Verdict.Unknown, site.Monitor.Status().Networks[0].Verdict);

        await site.RestartBrokerAsync();
        await site.Nodes.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        Assert.Single(await site.DecisionsAsync(reports: 1));
    }

    [SkippableFact]
    public async Task Bad_messages_are_counted_and_do_not_block_the_good()
    {
        await using var site = await Site.StartAsync();

        // More than the broker lets go unacknowledged.
        for (int count = 0; count < 30; count++)
        {
            await site.Nodes.SendAsync("rcnet/home/hall/decision", "{");
        }

        await site.Nodes.SendAsync("rcnet/home/hall/state", new string(' ', 1_000_000));
        await site.Nodes.SendAsync("rcnet/home/hall/weather", "{}");
        await site.Nodes.SendAsync("rcnet/home/hall/decision", Site.Decision(1));

        Assert.Single(await site.DecisionsAsync(reports: 1));
        Assert.Equal(new MessageCounts(33, 30, 1, 1, 0, 0, "rcnet/home/hall/weather"), site.Monitor.Status().Messages);
    }

    [SkippableFact]
    public async Task While_the_history_file_is_away_the_page_lives_on_and_decisions_wait()
    {
        Needs.That(!OperatingSystem.IsWindows(), "Windows does not let an open file be moved");
        await using var site = await Site.StartAsync();
        File.Move(site.DatabasePath, site.DatabasePath + ".away");

        await site.SendAsync("rcnet/home/hall/state", Site.State(alarm: true));
        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await Wait.UntilAsync(() => site.Monitor.Status().HistoryProblem?.Contains("moved or deleted") == true);
        Assert.Contains("\"verdict\":\"alarm\"", await site.Http.GetStringAsync("page/view"));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await site.Http.GetAsync("api/decisions")).StatusCode);

        File.Move(site.DatabasePath + ".away", site.DatabasePath);
        Assert.Single(await site.DecisionsAsync(reports: 1));
    }

    [SkippableFact]
    public async Task One_network_can_be_watched_alone_whatever_its_name()
    {
        await using var site = await Site.StartAsync(network: "my café/#1");

        await site.Nodes.SendAsync("rcnet/other/hall/state", Site.State());
        await site.SendAsync("rcnet/my café%2F%231/hall/state", Site.State());

        Assert.Equal("my café/#1", Assert.Single(site.Monitor.Status().Networks).Name);
    }

    [SkippableFact]
    public async Task Password_and_certificate_are_both_checked()
    {
        using var broker = await Mosquitto.StartAsync(password: "open sesame", tls: true);
        using var elsewhere = new ScratchFolder();

        async Task<BrokerStatus> TryAsync(string password, string caFile, bool tls = true)
        {
            string login = $"broker-user = {Mosquitto.User}\nbroker-password = {password}\nbroker-tls = {(tls ? "on" : "off")}\n";
            await using var monitor = await MonitorHost.StartAsync(new() { Broker = Site.BrokerAt(broker.Address, caFile is null ? login : $"{login}broker-ca = {caFile}") });
            return monitor.Status().Broker;
        }

        Assert.Null((await TryAsync("open sesame", broker.CaFile)).Problem);
        Assert.Contains("user name or password", (await TryAsync("open barley", broker.CaFile)).Problem);
        Assert.Contains("TLS failed", (await TryAsync("open sesame", caFile: null)).Problem);
        Assert.Contains("TLS failed", (await TryAsync("open sesame", TestAuthority.Create(elsewhere).CaFile)).Problem);
        Assert.Contains("--broker-tls", (await TryAsync("open sesame", caFile: null, tls: false)).Problem);
    }
}
