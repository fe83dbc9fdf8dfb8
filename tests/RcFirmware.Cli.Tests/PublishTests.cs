using System.Text.Json;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class PublishTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task Published_settings_reach_a_running_node_and_one_that_was_off_and_can_be_taken_back()
    {
        using var broker = await Mosquitto.StartAsync();
        Provision("hall", "attic", "--survey", "--quantity", "temperature", "--slot", "50ms", "--link", "mqtt", "--broker", broker.Address).Succeeded();
        File.Copy(_folder.PathOf("boards/attic.conf"), _folder.PathOf("attic.conf"));
        _folder.Write("millidegrees", "21500");
        using Background hall = Node("boards/hall.conf");
        await hall.SaysAsync("Connected to the broker");

        _folder.Write("network.conf", "threshold = 10\nmean = 21.5\nsigma = 0.1\nstuck-slots = 1000000");
        Assert.Equal("2: running offline", Uptake(Provision("--config", "network.conf", "--publish", "--json")));
        using Background attic = Node("attic.conf");
        await attic.SaysAsync("Revision 2 came over the air");
        await hall.SaysAsync("Live nodes: 2");
        Assert.DoesNotContain("ALARM", hall.Output + attic.Output);

        _folder.Write("millidegrees", "21800");
        await Task.WhenAll(hall.SaysAsync("ALARM: change up"), attic.SaysAsync("ALARM: change up"));
        Assert.Equal("3: running running", Uptake(Provision("--back-to", "1", "--publish", "--json")));
        await hall.SaysAsync("Revision 3 came over the air: it now surveys every");
        Assert.Equal("4: running running", Uptake(Provision("--survey", "--publish", "--json")));
        Assert.EndsWith("Z Survey", File.ReadLines(_folder.PathOf("boards/revisions/4.conf")).First());

        broker.Kill();
        Rcnet.Result unreachable = Provision("--back-to", "2", "--publish");
        Assert.Equal(1, unreachable.ExitCode);
        Assert.Contains("Revision 5 is saved, but not published", unreachable.Error);
    }

    private static string Uptake(Rcnet.Result result)
    {
        JsonElement published = result.Json().GetProperty("published");
        return $"{published.GetProperty("revision")}: {string.Join(' ', published.GetProperty("boards").EnumerateArray().Select(board => board.GetProperty("uptake")))}";
    }

    private Rcnet.Result Provision(params string[] arguments) => Rcnet.Run(_folder.Root, ["provision", .. arguments]);

    private Background Node(string config) => new(_folder.Root, "node", "--config", config, "--readings", "millidegrees", "--scale", "0.001");
}
