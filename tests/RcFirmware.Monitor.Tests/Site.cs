using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.Hosting;
using RcFirmware.Monitor.Problems;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

internal sealed record Tuned(BoardSite Boards, ICalibrator Calibrator, LearningOptions Learning);

/// <summary>A broker, a monitor that watches it, and a stand-in for the nodes.</summary>
internal sealed class Site : IAsyncDisposable
{
    private readonly ScratchFolder _folder = new();
    private Func<MonitorOptions> _options;

    public TestClock Clock { get; } = new();

    public Mosquitto Broker { get; private set; }

    public Publisher Nodes { get; private set; }

    public MonitorHost Monitor { get; private set; }

    public HttpClient Http { get; private set; }

    public NetworkStatus Home => Monitor.Status().Networks.Single(network => network.Name == "home");

    /// <summary>The monitor takes it when it starts.</summary>
    public Uri Notify { get; set; }

    public string DatabasePath => _folder.PathOf("history.db");

    public static async Task<Site> StartAsync(IDemoControls demo = null, string token = null, string network = null, Uri notify = null, Uri heartbeat = null, Tuned tuned = null)
    {
        var site = new Site { Broker = await Mosquitto.StartAsync(), Notify = notify };
        site._options = () => new()
        {
            Broker = BrokerAt(site.Broker.Address),
            DatabasePath = site.DatabasePath,
            HttpPort = site.Monitor?.Address.Port ?? 0,
            Clock = site.Clock,
            Demo = demo,
            AccessToken = token,
            Network = network,
            Notify = site.Notify,
            Heartbeat = heartbeat,
            Boards = tuned?.Boards,
            Calibrator = tuned?.Calibrator,
            Learning = tuned?.Learning,
        };
        site.Nodes = await Publisher.ConnectAsync(site.Broker);
        await site.StartMonitorAsync();
        site.Http = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = site.Monitor.Address };
        return site;
    }

    /// <param name="more">Further lines of a settings file.</param>
    public static BrokerSettings BrokerAt(string address, string more = "") => BrokerConnection.Settings(SettingsFile.Parse($"broker = {address}\n{more}", "test"));

    public static object State(int id = 1, double statistic = 1.2, bool alarm = false, string health = "ok", int round = 0, double reading = 21.53) => new
    {
        id,
        task = "page",
        quantity = "temperature",
        reading,
        statistic,
        threshold = 7.1,
        liveNodes = 2,
        health,
        alarm,
        round,
        intervalSeconds = 5,
        neighbours = new[] { new { id = 3 - id, loss = 0.21 * id } },
    };

    /// <summary>A payload with more fields, or other values.</summary>
    public static JsonObject With(object payload, object more)
    {
        JsonObject merged = JsonSerializer.SerializeToNode(payload).AsObject();
        foreach ((string name, JsonNode value) in JsonSerializer.SerializeToNode(more).AsObject())
        {
            merged[name] = value?.DeepClone();
        }

        return merged;
    }

    public static object Decision(int round, string first = "kitchen", double ageSeconds = 0) =>
        new { round, decision = "change", direction = "up", first, firstId = 2, statistic = 7.9, id = $"{round}-2-9f2c01ab", ageSeconds };

    public async Task StartMonitorAsync() => Monitor = await MonitorHost.StartAsync(_options());

    public async Task RestartBrokerAsync()
    {
        await Broker.RestartAsync();
        Nodes.Dispose();
        Nodes = await Publisher.ConnectAsync(Broker);
        await Wait.UntilAsync(() => Monitor.Status().Broker.Connected);
    }

    /// <summary>Returns once the monitor has received the message.</summary>
    public async Task SendAsync(string topic, object payload)
    {
        long before = Monitor.Status().Messages.Received;
        await Nodes.SendAsync(topic, payload, confirmed: topic.Split('/')[^1] is not ("state" or "reading"));
        await Wait.UntilAsync(() => Monitor.Status().Messages.Received > before);
    }

    /// <summary>Lets time pass, and has the monitor draw its conclusions before and after.</summary>
    public void Pass(double seconds)
    {
        Monitor.Review();
        Clock.Advance(seconds);
        Monitor.Review();
    }

    /// <summary>A notice goes at the second poll that finds it.</summary>
    public async Task SendNoticesAsync()
    {
        await Monitor.SendNoticesAsync();
        await Monitor.SendNoticesAsync();
    }

    public async Task RestartMonitorAsync(double downSeconds = 0)
    {
        await Monitor.DisposeAsync();
        Clock.Advance(downSeconds);
        await StartMonitorAsync();

        // Whatever the broker repeats from before the restart comes ahead of this.
        string marker = $"rcnet/{Guid.NewGuid()}";
        await Nodes.SendAsync(marker, "");
        await Wait.UntilAsync(() => Monitor.Status().Messages.LastSkippedTopic == marker);
    }

    public Task<JsonNode> GetAsync(string route) => Http.GetFromJsonAsync<JsonNode>(route);

    public async Task PostAsync(string route) => (await Http.PostAsync(route, null)).EnsureSuccessStatusCode();

    /// <summary>Waits until the stored decisions have this many reports between them.</summary>
    public async Task<JsonElement[]> DecisionsAsync(int reports)
    {
        JsonElement[] decisions = [];
        await Wait.UntilAsync(async () =>
            (decisions = await Http.GetFromJsonAsync<JsonElement[]>("api/decisions")).Sum(decision => decision.GetProperty("reportedBy").GetArrayLength()) >= reports);
        return decisions;
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        Nodes.Dispose();
        await Monitor.DisposeAsync();
        Broker.Dispose();
        _folder.Dispose();
    }
}
