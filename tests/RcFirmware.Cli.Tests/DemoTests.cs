using System.Net.Http.Json;
using System.Text.Json;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class DemoTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Once_ends_when_all_ten_nodes_have_published_the_alarm_and_leaves_no_file()
    {
        JsonElement decision = Rcnet.Run(_folder.Root, "demo", "--once", "--json").Json().GetProperty("decision");

        Assert.Equal(("change", "up"), (decision.GetProperty("decision").GetString(), decision.GetProperty("direction").GetString()));
        Assert.Equal(10, decision.GetProperty("reportedBy").GetArrayLength());
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }

    [SkippableFact]
    public async Task Two_demos_share_a_Mosquitto()
    {
        using var broker = await Mosquitto.StartAsync();
        Rcnet.Result[] results = await Task.WhenAll(Enumerable.Range(3, 2).Select(nodes =>
            Task.Factory.StartNew(() => Rcnet.Run(_folder.Root, "demo", "--once", "--nodes", $"{nodes}", "--broker", broker.Address), TaskCreationOptions.LongRunning)));

        Assert.Contains("3 of 3 nodes published the alarm", results[0].Succeeded().Output);
        Assert.Contains("4 of 4 nodes published the alarm", results[1].Succeeded().Output);
    }

    [Fact]
    public void A_broker_that_is_not_there_is_a_failure()
    {
        Rcnet.Result result = Rcnet.Run(_folder.Root, "demo", "--once", "--broker", $"127.0.0.1:{FreePort.Tcp()}");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("nothing listens there", result.Error);
    }

    [Fact]
    public async Task The_page_s_buttons_kill_a_node_end_the_change_and_revive_the_node()
    {
        using var demo = new Background(_folder.Root, "demo", "--nodes", "3");
        using HttpClient page = await demo.PageAsync();
        await demo.SaysAsync("3 of 3 nodes published the alarm");

        (await page.PostAsJsonAsync("page/demo", new { node = "hall", running = false })).EnsureSuccessStatusCode();
        (await page.PostAsJsonAsync("page/demo", new { changeInjected = false })).EnsureSuccessStatusCode();

        await Wait.UntilAsync(async () => (await page.GetStringAsync("api/status")).Contains("\"name\":\"hall\",\"condition\":\"offline\""));
        await demo.SaysAsync("The alarm has cleared");

        (await page.PostAsJsonAsync("page/demo", new { node = "hall", running = true })).EnsureSuccessStatusCode();

        await Wait.UntilAsync(async () => (await page.GetFromJsonAsync<JsonElement>("api/status")).GetProperty("networks")[0].GetProperty("nodes").EnumerateArray()
            .All(node => node.GetProperty("condition").GetString() == "ok" && node.GetProperty("state").GetProperty("liveNodes").GetInt32() == 3));
    }
}
