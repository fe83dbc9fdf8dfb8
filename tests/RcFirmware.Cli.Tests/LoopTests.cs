using System.Diagnostics;
using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using PuppeteerSharp;
using RcFirmware.Desktop;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

/// <summary>A site is run from its page alone: real nodes, a real broker and a real browser.</summary>
public sealed class LoopTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private const int SlotMs = 100;
    private const double NoiseCelsius = 0.05;
    private static readonly string[] Boards = ["hall", "kitchen", "attic"];

    private readonly ScratchFolder _folder = new();
    private readonly List<Process> _nodes = [];
    private readonly CancellationTokenSource _stop = new();
    private Task _sensing = Task.CompletedTask;
    private double _celsius = 21;

    public void Dispose()
    {
        _stop.Cancel();
        _sensing.Wait();
        foreach (Process node in _nodes)
        {
            node.Kill();
            node.WaitForExit();
            node.Dispose();
        }

        _stop.Dispose();
        _folder.Dispose();
    }

    [SkippableFact]
    public async Task From_survey_to_alarm_to_a_better_calibration_with_nodes_that_are_started_once()
    {
        Needs.Program("chromium");
        using var broker = await Mosquitto.StartAsync();
        Rcnet.Run(_folder.Root, ["provision", .. Boards, "--survey", "--quantity", "temperature", "--slot", $"{SlotMs}ms",
            "--state-every", "1s", "--port", $"{FreePort.Udp()}", "--broker", broker.Address]).Succeeded();
        using var monitor = new Background(_folder.Root, "monitor", "--boards", "boards", "--http", "0");
        using HttpClient http = await monitor.PageAsync();
        _sensing = SenseAsync();
        Array.ForEach(Boards, StartNode);
        await using IPage page = await chromium.OpenAsync(http.BaseAddress);
        await page.SeeAsync("#health", "All 3 nodes healthy");

        await page.PressAsync("#verdict", "calibrated");
        await page.PressAsync("#survey", "Start a new survey");
        await page.SeeAsync("#survey", "A survey has run for");
        await Wait.UntilAsync(async () => await SurveyedAsync(http) > 30);
        await page.DragAsync("#plot-temperature", 0.05, 0.98);
        await page.SeeAsync("#quiet", "Chosen");
        await FillAsync(page, "#wishes [name=every]", "1h");
        await FillAsync(page, "#wishes [name=over]", "1s");
        await FillAsync(page, "#wishes [type=number]", "0.3");
        await CalibrateAsync(page, sees: "Temperature: it finds a change of 0.3 °C over 1 s");
        int first = await ApplyAsync(page, http);

        await Task.Delay(100 * SlotMs);
        _celsius += 0.4;
        await page.PressAsync("#views", "Now");
        await page.PressAsync("#unseen", "Temperature rose");
        await page.SeeAsync("#contributions tbody:last-child", "+0.");
        await page.SeeAsync("#verdict", "There was an alarm");
        await page.PressAsync("#alarm", "Mark as false");

        await page.PressAsync("#alarm", "Calibrate again");
        await page.SeeAsync("#quiet", "False alarm");
        await CalibrateAsync(page, sees: "(marked false)Not raised");
        int second = await ApplyAsync(page, http);

        await page.PressAsync("#revisions", "Go back");
        await page.SeeAsync("#revision", "threshold");
        await page.PressAsync("#revision", $"Go back to revision {first}");
        await page.SeeAsync("#boards", $"3 of 3 boards on revision {second + 1}");
        await page.SeeAsync("#revisions", $"Back to revision {first}");
        await page.SeeAsync("#health", "All 3 nodes healthy");
        Assert.Single(await http.GetFromJsonAsync<JsonArray>("api/alarms"));
        Assert.All(_nodes, node => Assert.False(node.HasExited));
        Assert.Empty(chromium.Faults);
    }

    private static async Task<double> SurveyedAsync(HttpClient http)
    {
        await Task.Delay(500);
        JsonNode period = (await http.GetFromJsonAsync<JsonArray>("api/surveys"))[^1]["period"];
        return ((DateTime)period["to"] - (DateTime)period["from"]).TotalSeconds;
    }

    private static async Task FillAsync(IPage page, string field, string text)
    {
        await page.ClickAsync(field, new() { Count = 3 });
        await page.TypeAsync(field, text);
    }

    private static async Task CalibrateAsync(IPage page, string sees)
    {
        await page.PressAsync("#wishes", "Calibrate");
        await page.SeeAsync("#progress", "%");
        await page.WaitForSelectorAsync("#progress progress", new() { Hidden = true, Timeout = 300_000 });
        await page.SeeAsync("#result, #progress", "Apply to the boards");
        await page.SeeAsync("#result", sees);
    }

    private static async Task<int> ApplyAsync(IPage page, HttpClient http)
    {
        await page.PressAsync("#result", "Apply");
        await page.SeeAsync("#result", "Applied as revision");
        JsonNode setup = await http.GetFromJsonAsync<JsonNode>("api/setup");
        await page.SeeAsync("#boards", $"3 of 3 boards on revision {setup["revision"]}");
        await page.SeeAsync("#summary", "All 3 nodes healthy");
        await page.SeeAsync("#summary", "No alarm");

        double calibrated = (double)setup["calibration"]["report"]["threshold"];
        JsonArray nodes = (await http.GetFromJsonAsync<JsonNode>("api/status"))["networks"][0]["nodes"].AsArray();
        Assert.All(nodes, node => Assert.Equal(calibrated, (double)node["state"]["threshold"], 1e-3 * calibrated));
        return (int)setup["revision"];
    }

    private void StartNode(string name)
    {
        Process node = Rcnet.Start(_folder.Root, "node", "--config", $"boards/{name}.conf", "--readings", $"{name}.txt");
        node.BeginOutputReadLine();
        node.BeginErrorReadLine();
        _nodes.Add(node);
    }

    // Files, so that all nodes see a change at one moment. Lines in a pipe back up behind a node that misses slots.
    private async Task SenseAsync()
    {
        var noise = new Rng(1);
        while (!_stop.IsCancellationRequested)
        {
            foreach (string name in Boards)
            {
                string reading = (_celsius + (NoiseCelsius * noise.Gaussian())).ToString("0.000", CultureInfo.InvariantCulture);
                File.Move(_folder.Write("next.txt", reading + "\n"), _folder.PathOf($"{name}.txt"), overwrite: true);
            }

            await Task.Delay(SlotMs / 2).ConfigureAwait(false);
        }
    }
}
