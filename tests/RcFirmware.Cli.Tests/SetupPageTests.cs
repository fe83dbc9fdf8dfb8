using System.Net.Http.Json;
using System.Text.Json.Nodes;
using PuppeteerSharp;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

/// <summary>A newcomer's first minutes, in a real browser.</summary>
public sealed class SetupPageTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private const string Password = "@sesame \"1\"";
    private static readonly string[] Rooms = ["Hall", "<b>Loft</b>"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task From_an_empty_folder_to_a_notice()
    {
        Needs.Program("chromium");
        using var broker = await Mosquitto.StartAsync(Password);
        using Publisher sensors = await Publisher.ConnectAsync(broker.Port, Mosquitto.User, Password);
        using var phone = new Receiver();

        // Only the ports, and the pace of the nodes, are not a newcomer's.
        using var serve = new Background(
            _folder.Root, "serve", "--data", "site", "--http", "0", "--broker-listen", "0", "--slot", "50ms",
            "--state-every", "200ms");
        using HttpClient http = await serve.PageAsync();
        await using IPage page = await chromium.OpenAsync(http.BaseAddress);

        await Wait.UntilAsync(() => page.Url.EndsWith("/setup", StringComparison.Ordinal));
        await page.PressAsync("#step-broker", "Change");
        await page.ClickAsync("[value=own]");
        await page.FillAsync("[name=address]", broker.Address);
        await page.FillAsync("[name=user]", Mosquitto.User);
        await page.FillAsync("[name=password]", "barley");
        await page.PressAsync("#step-broker", "Use this broker");
        await page.SeeAsync("#step-broker .note", "refused the user name or password");
        await page.FillAsync("[name=password]", Password);
        await page.PressAsync("#step-broker", "Use this broker");
        await page.SeeAsync("#step-broker .outcome", $"Connected to {broker.Address}");

        // Once the retained one is shown, the page is listening. The others report only this once before the change.
        await sensors.SendAsync("zigbee2mqtt/Garden", new { temperature = 4.5 }, retain: true);
        await page.SeeAsync("#heard", "Garden4.5");
        await ReportAsync(21);
        await page.SeeAsync("#heard", "<b>Loft</b>21");
        await page.SeeAsync("#heard", "Hall21");
        await page.ClickAsync("#heard [value=Garden]");
        await page.PressAsync("#step-sensors", "Use these sensors");

        await page.FillAsync("[name=over]", "2s");
        await page.FillAsync("[name=temperature-above]", "30");
        await page.PressAsync("#step-matters", "Watch for this");
        await page.SeeAsync("#step-matters .outcome", "changes by 1\u00a0°C within 2s, or goes above 30");

        await page.FillAsync("[name=notify]", $"http://{phone.Host}/secret-topic");
        await page.PressAsync("#step-notices", "Save");
        await page.SeeAsync("#finished", "See the site");
        await Task.WhenAll(page.WaitForNavigationAsync(), page.ClickAsync("#finished a"));
        await page.SeeAsync("#health", "All 2 nodes healthy");
        await page.SeeAsync("#verdict", "No alarm");

        await ReportAsync(22.5);
        await Wait.UntilAsync(() => phone.Taken.Any(notice => notice.Body.Contains("Temperature rose")));
        Assert.DoesNotMatch("sesame|secret-topic", await http.GetStringAsync("page/setup") + serve.Output);
        JsonNode flags = JsonNode.Parse(File.ReadAllText(_folder.PathOf("site/serve.json")))["flags"];
        Assert.Equal((Password, "Garden"), ((string)flags["--broker-password"][0], (string)flags["--ignore"][0]));
        Assert.Single(await http.GetFromJsonAsync<JsonArray>("api/alarms"));
        Assert.Empty(chromium.Faults);

        Task ReportAsync(double temperature) => Task.WhenAll(Rooms.Select(room =>
            sensors.SendAsync($"zigbee2mqtt/{room}", new { temperature, humidity = 40 })));
    }
}
