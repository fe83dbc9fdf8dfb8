using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using RcFirmware.Testing;

namespace RcFirmware.Benchmarks;

/// <summary>
/// A real <c>rcnet bridge</c> on a hundred sensors in Mosquitto: signed frames, a survey, Home Assistant, and an alarm
/// at the end.
/// </summary>
internal sealed class BridgeLoad : IBenchmark
{
    private const int Sensors = 100;
    private const int ReportEverySeconds = 10;
    private const int WarmUpSeconds = 30;
    private const double MaxMegabytes = 150;
    private const double MaxShareOfCore = 0.1;

    public string Name => "bridge";

    public string Summary =>
        "The bridge with 100 sensors. Takes the seconds to measure (default 60), then the slot in seconds (default 1).";

    public async Task<bool> RunAsync(string[] arguments)
    {
        int seconds = int.Parse(arguments.ElementAtOrDefault(0) ?? "60", CultureInfo.InvariantCulture);
        int slotSeconds = int.Parse(arguments.ElementAtOrDefault(1) ?? "1", CultureInfo.InvariantCulture);
        using var folder = new ScratchFolder();
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Publisher sensors = await Publisher.ConnectAsync(broker);
        await Task.WhenAll(Enumerable.Range(0, Sensors).Select(sensor => ReportAsync(sensors, sensor, 21)));

        int alarmSeconds = ReportEverySeconds + (10 * slotSeconds);
        string[] command =
        [
            Path.Combine(AppContext.BaseDirectory, "rcnet.dll"), "bridge", "--broker", broker.Address,
            "--topic", "zigbee2mqtt/+", "--field", "temperature,humidity", "--boards", folder.PathOf("site"),
            "--slot", $"{slotSeconds}s", "--sigma", "0.1", "--threshold", "30", "--survey", "--home-assistant",
            "--json", "--for", $"{WarmUpSeconds + seconds + alarmSeconds}s",
        ];
        var start = new ProcessStartInfo("dotnet", command);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process bridge = Process.Start(start)!;
        try
        {
            Task<string> summary = bridge.StandardOutput.ReadToEndAsync();
            Task<string> log = bridge.StandardError.ReadToEndAsync();
            await PlayAsync(sensors, WarmUpSeconds, 21);
            if (bridge.HasExited)
            {
                throw new IOException($"The bridge has stopped:\n{await log}");
            }

            (TimeSpan busyBefore, Stopwatch clock) = (bridge.TotalProcessorTime, Stopwatch.StartNew());
            await PlayAsync(sensors, seconds, 21);
            bridge.Refresh();
            double share = (bridge.TotalProcessorTime - busyBefore) / clock.Elapsed;
            await PlayAsync(sensors, ReportEverySeconds, 22);
            bridge.Refresh();
            double megabytes = bridge.PeakWorkingSet64 / 1e6;

            JsonElement result = JsonSerializer.Deserialize<JsonElement>(await summary);
            int joined = result.GetProperty("nodes")
                .EnumerateArray()
                .Count(node => node.GetProperty("liveNodes").GetInt32() == Sensors);
            int alarms = result.GetProperty("decisions").GetArrayLength();
            Console.WriteLine(
                $"{Sensors} sensors, each reporting every {ReportEverySeconds} s; slots of {slotSeconds} s");
            Console.WriteLine($"nodes that count all   {joined} of {Sensors}");
            Console.WriteLine($"alarms for one rise    {alarms}");
            Console.WriteLine($"peak memory            {megabytes:0} MB (target: under {MaxMegabytes} MB)");
            Console.WriteLine($"processor              {share:P1} of one core (target: under {MaxShareOfCore:P0})");
            Console.WriteLine(
                $"before that            {busyBefore.TotalSeconds:0.0} s of processor in the first {WarmUpSeconds} s");
            return joined == Sensors && alarms > 0 && megabytes < MaxMegabytes && share < MaxShareOfCore;
        }
        finally
        {
            bridge.Kill();
            await bridge.WaitForExitAsync();
        }
    }

    private static async Task PlayAsync(Publisher sensors, int seconds, double celsius)
    {
        var clock = Stopwatch.StartNew();
        for (int sent = 0; sent < seconds * Sensors / ReportEverySeconds; sent++)
        {
            double earlyMs = (sent * 1000.0 * ReportEverySeconds / Sensors) - clock.ElapsedMilliseconds;
            await Task.Delay(Math.Max(0, (int)earlyMs));
            await ReportAsync(sensors, sent % Sensors, celsius + (0.02 * Math.Sin(sent)));
        }
    }

    private static Task ReportAsync(Publisher sensors, int sensor, double celsius) => sensors.SendAsync(
        $"zigbee2mqtt/room-{sensor}",
        new { battery = 90, humidity = 40.5, linkquality = 120, temperature = Math.Round(celsius, 2), voltage = 3005 },
        retain: true);
}
