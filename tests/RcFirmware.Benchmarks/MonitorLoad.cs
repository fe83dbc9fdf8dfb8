using System.Diagnostics;
using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json;
using RcFirmware.Testing;

namespace RcFirmware.Benchmarks;

/// <summary>
/// Floods a real <c>rcnet monitor</c> or <c>rcnet serve</c>, while its page is being watched. No bridge runs, since
/// its reports would be counted too and could hide a loss.
/// </summary>
internal sealed class MonitorLoad : IBenchmark
{
    private const int StatesPerSecond = 2500;
    private const int Networks = 10;
    private const int NodesPerNetwork = 50;
    private const int Neighbours = 9;
    private const double MaxMegabytes = 200;
    private const double MaxLagSeconds = 1;

    public string Name => "monitor";

    public string Summary => "The monitor under 2,500 state messages a second. Takes the seconds to run (default 60), "
        + "then 'monitor' (default), 'serve' or 'built-in', which is serve with its own broker.";

    public async Task<bool> RunAsync(string[] arguments)
    {
        int seconds = int.Parse(arguments.ElementAtOrDefault(0) ?? "60", CultureInfo.InvariantCulture);
        string kind = arguments.ElementAtOrDefault(1) ?? "monitor";
        using var folder = new ScratchFolder();
        using Mosquitto? broker = kind == "built-in" ? null : await Mosquitto.StartAsync();
        int port = broker?.Port ?? FreePort.Tcp();
        string[] flags = kind switch
        {
            "monitor" => ["monitor", "--broker", broker!.Address, "--db", folder.PathOf("history.db")],
            "serve" => ["serve", "--data", folder.Root, "--broker", broker!.Address],
            "built-in" => ["serve", "--data", folder.Root, "--broker-listen", $"{port}"],
            _ => throw new ArgumentException($"'{kind}' is not monitor, serve or built-in."),
        };
        string[] command = [Path.Combine(AppContext.BaseDirectory, "rcnet.dll"), .. flags, "--http", "0"];
        using Process monitor = Process.Start(new ProcessStartInfo("dotnet", command) { RedirectStandardOutput = true })!;
        try
        {
            using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
            http.BaseAddress = await PageOfAsync(monitor);
            using Publisher nodes = await Publisher.ConnectAsync(port);
            bool met = await MeasureAsync(monitor, http, nodes, seconds);
            Console.Write(met || broker is null ? "" : $"The broker's log:\n{broker.Log}\n");
            return met;
        }
        finally
        {
            monitor.Kill();
            await monitor.WaitForExitAsync();
        }
    }

    private static async Task<Uri> PageOfAsync(Process monitor)
    {
        while (await monitor.StandardOutput.ReadLineAsync() is { } line)
        {
            if (line.StartsWith("The page is at ", StringComparison.Ordinal))
            {
                _ = monitor.StandardOutput.ReadToEndAsync();
                return new Uri(line.Split(' ')[^1]);
            }
        }

        throw new IOException("rcnet ended without serving its page.");
    }

    private static async Task<bool> MeasureAsync(Process monitor, HttpClient http, Publisher nodes, int seconds)
    {
        TimeSpan busyBefore = monitor.TotalProcessorTime;
        var clock = Stopwatch.StartNew();
        Task publishing = Task.WhenAll(PublishStatesAsync(nodes, seconds, clock), PublishDecisionsAsync(nodes, seconds, clock));
        double slowestPage = 0;
        while (await Task.WhenAny(publishing, Task.Delay(1000)) != publishing)
        {
            TimeSpan asked = clock.Elapsed;
            await http.GetByteArrayAsync("page/view");
            await http.GetByteArrayAsync("api/chart?network=site-0&last=1h");
            slowestPage = Math.Max(slowestPage, (clock.Elapsed - asked).TotalSeconds);
        }

        await publishing;
        long sent = (long)seconds * (StatesPerSecond + NodesPerNetwork);
        long received;
        while ((received = await ReceivedAsync(http)) < sent && clock.Elapsed.TotalSeconds < seconds + 10)
        {
            await Task.Delay(50);
        }

        // Measured against the timetable, so that a publisher that fell behind fails the run too.
        double lag = clock.Elapsed.TotalSeconds - seconds;
        JsonElement[] decisions = (await http.GetFromJsonAsync<JsonElement[]>("api/decisions"))!;
        int reports = decisions.Sum(decision => decision.GetProperty("reportedBy").GetArrayLength());
        monitor.Refresh();
        double megabytes = monitor.PeakWorkingSet64 / 1e6;
        Console.WriteLine($"{Networks * NodesPerNetwork} nodes, {StatesPerSecond:N0} states a second for {seconds} s");
        Console.WriteLine($"messages received   {received:N0} of {sent:N0}");
        Console.WriteLine($"decisions stored    {decisions.Length} of {seconds}, with {reports:N0} of {seconds * NodesPerNetwork:N0} reports");
        Console.WriteLine($"behind at the end   {lag:0.00} s (target: under {MaxLagSeconds} s)");
        Console.WriteLine($"slowest page        {slowestPage:0.00} s");
        Console.WriteLine($"peak memory         {megabytes:0} MB (target: under {MaxMegabytes} MB)");
        Console.WriteLine($"processor           {(monitor.TotalProcessorTime - busyBefore) / clock.Elapsed:P0} of one core");
        return received == sent && decisions.Length == seconds && reports == seconds * NodesPerNetwork && lag < MaxLagSeconds && megabytes < MaxMegabytes;
    }

    // Only messages that the monitor could use.
    private static async Task<long> ReceivedAsync(HttpClient http)
    {
        JsonElement counts = (await http.GetFromJsonAsync<JsonElement>("api/status")).GetProperty("messages");
        return counts.EnumerateObject().Where(count => count.Value.ValueKind == JsonValueKind.Number).Sum(count => (count.Name == "received" ? 1 : -1) * count.Value.GetInt64());
    }

    private static async Task PublishStatesAsync(Publisher nodes, int seconds, Stopwatch clock)
    {
        for (int count = 0; count < seconds * StatesPerSecond; count++)
        {
            await UntilAsync(clock, (count + 1.0) / StatesPerSecond);
            (int network, int node) = (count / NodesPerNetwork % Networks, count % NodesPerNetwork);
            await nodes.SendAsync($"rcnet/site-{network}/node-{node}/state", State(node, count), confirmed: false);
        }
    }

    // Each second one network decides, and all its nodes say so at once.
    private static async Task PublishDecisionsAsync(Publisher nodes, int seconds, Stopwatch clock)
    {
        for (int round = 0; round < seconds; round++)
        {
            await UntilAsync(clock, round);
            var decision = new { round, decision = "change", direction = "up", first = "node-0", firstId = 1, statistic = 7.9, id = $"{round}-1-0", ageSeconds = 0 };
            await Task.WhenAll(Enumerable.Range(0, NodesPerNetwork).Select(node => nodes.SendAsync($"rcnet/site-{round % Networks}/node-{node}/decision", decision)));
        }
    }

    private static async Task UntilAsync(Stopwatch clock, double second)
    {
        while (clock.Elapsed.TotalSeconds < second)
        {
            await Task.Delay(5);
        }
    }

    private static object State(int node, int count) => new
    {
        node = $"node-{node}",
        id = node + 1,
        task = "page",
        quantity = "temperature",
        reading = 21 + Math.Round(Math.Sin(count), 2),
        readings = new { temperature = 21 + Math.Round(Math.Sin(count), 2), humidity = 40 + Math.Round(Math.Cos(count), 2), pressure = 1001.25 },
        statistic = 2 + Math.Round(Math.Cos(count), 3),
        threshold = 7.1,
        liveNodes = NodesPerNetwork,
        health = "ok",
        alarm = false,
        round = 0,
        uptimeSeconds = count / StatesPerSecond,
        intervalSeconds = 0.2,
        neighbours = Enumerable.Range(1, Neighbours).Select(step => new { id = ((node + step) % NodesPerNetwork) + 1, loss = 0.21 }),
        rejected = new { malformed = 0, foreign = 0, forged = 0, replayed = 0 },
        duplicateIds = Array.Empty<int>(),
        otherSettingsIds = Array.Empty<int>(),
        droppedDecisions = 0,
    };
}
