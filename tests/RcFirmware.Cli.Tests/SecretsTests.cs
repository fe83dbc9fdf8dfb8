using System.Net;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class SecretsTests : IDisposable
{
    private const string Password = " open \"sesame\" #1";
    private const string Token = "correct-horse-battery";

    private readonly ScratchFolder _folder = new();
    private readonly Dictionary<string, string> _environment = new() { ["RCNET_BROKER_PASSWORD"] = Password, ["RCNET_ACCESS_TOKEN"] = Token };

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task The_monitor_and_a_node_take_secrets_from_the_environment_and_print_none()
    {
        using var broker = await Mosquitto.StartAsync(Password);
        string[] login = ["--broker", broker.Address, "--broker-user", Mosquitto.User];
        using var monitor = new Background(_folder.Root, _environment, ["monitor", "--http", "0", .. login]);
        using var node = new Background(_folder.Root, _environment, ["node", "--node-id", "1", "--node-name", "desk", "--key", "none", "--survey", "--link", "mqtt", .. login]);
        using HttpClient page = await monitor.PageAsync();

        await monitor.SaysAsync("desk is online");

        Assert.Equal(HttpStatusCode.Unauthorized, (await page.GetAsync("api/status")).StatusCode);
        page.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        Assert.DoesNotMatch("sesame|horse", await page.GetStringAsync("api/status") + monitor.Output + node.Output);
    }

    [SkippableFact]
    public async Task The_demo_takes_the_password_from_the_environment_unless_a_flag_gives_one()
    {
        using var broker = await Mosquitto.StartAsync(Password);
        string[] demo = ["demo", "--nodes", "1", "--broker", broker.Address, "--broker-user", Mosquitto.User];
        using var running = new Background(_folder.Root, _environment, demo);

        await running.SaysAsync("Every node has counted 1");
        Assert.Contains("refused the user name or password", Rcnet.Run(_folder.Root, _environment, [.. demo, "--broker-password", "barley"]).Error);
    }
}
