using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class NodeTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<Background> _running = [];

    public void Dispose()
    {
        _running.ForEach(process => process.Dispose());
        _folder.Dispose();
    }

    [SkippableFact]
    public async Task The_decision_arrives_though_a_node_and_the_broker_are_killed_and_restarted()
    {
        Needs.That(!OperatingSystem.IsMacOS(), "macOS has no broadcast on loopback");
        using var broker = await Mosquitto.StartAsync(persistent: true);
        _folder.Write("reading", "0");
        _folder.Write("network.conf", $"""
            key = {new string('c', 64)}
            port = {FreePort.Udp()}
            broker = {broker.Address}
            slot = 50ms
            mean = 0
            threshold = 10
            stuck-slots = 1000000
            """);
        Background Node(int id) => Start("node", "--config", "network.conf", "--node-id", $"{id}", "--readings", "reading");
        Background monitor = Start("monitor", "--config", "network.conf", "--http", "0");
        Background[] nodes = [Node(1), Node(2), Node(3)];
        using HttpClient page = await monitor.PageAsync();
        await Task.WhenAll(nodes.Select(node => node.SaysAsync("Live nodes: 3")).Concat(nodes.Select(node => node.SaysAsync("Connected to the broker"))));

        nodes[2].Kill();
        await monitor.SaysAsync("node-3 is offline");
        broker.Kill();
        nodes[2] = Node(3);
        await nodes[2].SaysAsync("Live nodes: 3");
        Assert.All(nodes, node => Assert.DoesNotContain("ALARM", node.Output));

        // The network decides with no broker at all.
        _folder.Write("reading", "2");
        await Task.WhenAll(nodes.Select(node => node.SaysAsync("ALARM: change up in round 1")));
        await broker.RestartAsync();

        await Wait.UntilAsync(async () => await ReportersAsync(page) is [3]);
    }

    [SkippableFact]
    public async Task Provision_survey_calibrate_and_run_end_in_an_alarm()
    {
        Needs.That(!OperatingSystem.IsMacOS(), "macOS has no broadcast on loopback");
        using var broker = await Mosquitto.StartAsync();
        string[] names = ["hall", "kitchen", "attic"];
        Run(["provision", .. names, "--survey", "--quantity", "temperature", "--slot", "100ms", "--broker", broker.Address, "--port", $"{FreePort.Udp()}"]);
        Background monitor = Start("monitor", "--broker", broker.Address, "--http", "0");
        using HttpClient page = await monitor.PageAsync();

        Background[] nodes = [.. names.Select(name => Start("node", "--config", $"boards/{name}.conf", "--noise", "0.1", "--seed", "1"))];
        await Wait.UntilAsync(async () => (await (await page.GetAsync("api/survey.csv")).Content.ReadAsStringAsync()).Count('\n') > 150 * names.Length);
        Array.ForEach(nodes, node => node.Kill());
        Run("monitor", "--export-survey", "survey.csv");
        Run("calibrate", "survey.csv", "--node-column", "node", "--value-column", "value", "--slot", "100ms", "--false-alarm-every", "10min", "--out", "network.conf");
        Run("provision", "--config", "network.conf");

        // A file lets the test choose the moment of the change, however slowly the nodes start.
        _folder.Write("reading", "21");
        nodes = [.. names.Select(name => Start("node", "--config", $"boards/{name}.conf", "--readings", "reading", "--stuck-slots", "1000000"))];
        await Task.WhenAll(nodes.Select(node => node.SaysAsync("Live nodes: 3")));
        Assert.Empty(await ReportersAsync(page));
        double celsius = 21;
        await Wait.UntilAsync(async () =>
        {
            _folder.Write("next", $"{celsius += 0.05:0.00}");
            File.Move(_folder.PathOf("next"), _folder.PathOf("reading"), overwrite: true);
            return await ReportersAsync(page) is [3];
        });
    }

    [SkippableFact]
    public async Task A_stopped_node_says_offline_and_sums_up_in_json()
    {
        string kill = Needs.Program("kill");
        using var broker = await Mosquitto.StartAsync();
        Background node = Start("node", "--node-id", "7", "--key", "none", "--link", "mqtt", "--broker", broker.Address, "--json",
            "--slot", "20ms", "--mean", "0", "--threshold", "20", "--change-at", "0s", "--change-by", "-3");
        await Task.WhenAll(node.SaysAsync("ALARM: change down"), node.SaysAsync("Connected to the broker"));

        // TERM is handled as Ctrl+C is, and is not ignored where the tests run in the background.
        using var signal = Process.Start(kill, ["-TERM", $"{node.Process.Id}"]);
        await node.SaysAsync("\"unsentDecisions\": 0");
        await node.Process.WaitForExitAsync();

        Assert.Equal(0, node.Process.ExitCode);
        Assert.Contains("\"direction\": \"down\"", node.Output);
        await Start("monitor", "--broker", broker.Address, "--http", "0").SaysAsync("node-7 is offline");
    }

    [Theory]
    [InlineData("--threshold 9 --readings absent.txt", "There is no file 'absent.txt'")]
    [InlineData("--threshold 9 --readings - --change-at 5s", "--change-at is for the synthetic sensor")]
    [InlineData("--threshold 9 --bind eth0", "--bind must be an IPv4 address")]
    [InlineData("--slot 1s", "threshold is missing")]
    public void Bad_input_is_named(string flags, string message)
    {
        Rcnet.Result result = Rcnet.Run(_folder.Root, ["node", "--node-id", "1", "--key", "none", "--for", "0s", .. flags.Split(' ')]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
    }

    private static async Task<int[]> ReportersAsync(HttpClient page) =>
        [.. (await page.GetFromJsonAsync<JsonElement[]>("api/decisions")).Select(decision => decision.GetProperty("reportedBy").GetArrayLength())];

    private void Run(params string[] arguments) => Rcnet.Run(_folder.Root, arguments).Succeeded();

    private Background Start(params string[] arguments)
    {
        _running.Add(new Background(_folder.Root, arguments));
        return _running[^1];
    }
}
