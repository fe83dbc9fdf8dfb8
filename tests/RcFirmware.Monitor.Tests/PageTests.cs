using PuppeteerSharp;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public class PageTests(Chromium chromium) : IClassFixture<Chromium>
{
    [SkippableFact]
    public async Task The_page_follows_a_network_from_empty_through_alarm_to_silence()
    {
        await using var site = await Site.StartAsync();
        await using IPage page = await chromium.OpenAsync(site.Monitor.Address);
        await page.SeeAsync("#verdict", "No nodes yet");

        await site.SendAsync("rcnet/home/hall/state", Site.State(1));
        await site.SendAsync("rcnet/home/kitchen/state", Site.State(2));
        await page.SeeAsync("#health", "All 2 nodes healthy");
        await page.SeeAsync("#verdict", "No alarm");
        await page.SeeAsync("#nodes", "21.53 °C");
        Assert.Equal("kitchen hears hall, losing 42%", await page.EvaluateExpressionAsync<string>("document.querySelector('#links tbody tr:last-child td').title"));
        Assert.False(await page.EvaluateExpressionAsync<bool>("document.querySelector('#demo').checkVisibility()"));

        site.Clock.Advance(5);
        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await site.SendAsync("rcnet/home/hall/state", Site.State(1, statistic: 7.9, alarm: true, round: 1));
        await site.SendAsync("rcnet/home/kitchen/state", Site.State(2, health: "stuck"));
        site.Clock.Advance(12);
        await RefreshAsync(page);
        await page.SeeAsync("#verdict", "Temperature rose 12 s ago, first at kitchen");
        await page.SeeAsync("#problems", "kitchen: The reading is stuck");
        await page.SeeAsync("#plot-evidence", "100%");
        Assert.StartsWith("Alarm since", await page.GetTitleAsync());

        site.Clock.Advance(60);
        await RefreshAsync(page);
        await page.SeeAsync("#verdict", "No node has reported for 1 min. The alarm was on");
        site.Broker.Kill();
        await Wait.UntilAsync(() => !site.Monitor.Status().Broker.Connected);
        await RefreshAsync(page);
        await page.SeeAsync("#verdict", "Broker unreachable");
        await site.Monitor.DisposeAsync();
        await RefreshAsync(page);
        await page.SeeAsync("#verdict", "Monitor unreachable");
        Assert.Empty(chromium.Faults);
    }

    [SkippableFact]
    public async Task Last_nights_alarm_waits_on_the_page_with_its_readings_after_a_restart()
    {
        await using var site = await Site.StartAsync();
        for (int step = 0; step < 12; step++)
        {
            bool alarm = step is >= 6 and < 9;
            await (step == 6 ? site.SendAsync("rcnet/home/hall/decision", Site.With(Site.Decision(1), new { change = 0.1 })) : Task.CompletedTask);
            object state = Site.State(alarm: alarm, round: step / 6, reading: step < 6 ? 21 : 21.5);
            await site.SendAsync("rcnet/home/hall/state", Site.With(state, new { alarmChange = 0.5 }));
            await site.DecisionsAsync(reports: step / 6);
            site.Pass(10);
        }

        await site.RestartMonitorAsync(downSeconds: 8 * 3600);
        await site.SendAsync("rcnet/home/hall/state", Site.State(round: 1));
        await using IPage page = await chromium.OpenAsync(site.Monitor.Address);
        await page.SeeAsync("#verdict[data-tone=warning]", "There was an alarm");

        await page.PressAsync("#verdict", "See what happened");
        await page.SeeAsync("#alarm", "Lasted30 s");
        await page.SeeAsync("#contributions", "hall+0.50 °C");
        await page.PointAsync("#plot-temperature", 0.55);
        await page.SeeAsync(".hover", "hall21.00 °C");
        await page.DragAsync("#plot-temperature", 0.65, 0.7);
        await page.SeeAsync("#ranges", "This alarm");
        await Wait.UntilAsync(() => page.EvaluateExpressionAsync<bool>(
            "location.hash.includes('from=') && document.querySelector('#exports a').href.includes(location.hash.match(/from=[^&]*/))"));
        await page.PointAsync("#plot-temperature", 0.5);
        await page.SeeAsync(".hover", "hall21.50 °C");

        await page.PressAsync("#alarm", "Acknowledge");
        await page.SeeAsync("#verdict[data-tone=good]", "No alarm");
        Assert.Empty(chromium.Faults);
    }

    [SkippableFact]
    public async Task Names_stay_text_and_fit_a_phone()
    {
        const string Name = "<img src=x onerror=alert(1)><b>\"WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW";
        await using var site = await Site.StartAsync(new FakeDemo { Nodes = [Name] });
        await site.SendAsync($"rcnet/{Name}/{Name}/state", Site.State(health: Name, alarm: true, round: 1));
        await site.SendAsync($"rcnet/{Name}/{Name}/decision", Site.Decision(1, first: Name));
        await site.SendAsync($"rcnet/{Name}/{Name}/{Name}", "");

        await using IPage page = await chromium.OpenAsync(site.Monitor.Address, width: 360);

        foreach (string part in new[] { "#networks", "#verdict", "#problems", "#demo", "#nodes", "#links", "#legend", "#counts" })
        {
            await SeeAsTextAsync(part);
        }

        await page.PressAsync("#views", "Alarms");
        await SeeAsTextAsync("#decisions");
        await page.PressAsync("#alarms table", "Temperature rose");
        await SeeAsTextAsync("#contributions");
        Assert.Empty(chromium.Faults);

        async Task SeeAsTextAsync(string part)
        {
            await page.SeeAsync(part, Name);
            Assert.Equal(0, await page.EvaluateExpressionAsync<int>("document.querySelectorAll('img[src=x], main b:not(.step b)').length"));
            Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 300, 360);
        }
    }

    [SkippableFact]
    public async Task Another_network_is_a_click_away_and_shows_its_estimates()
    {
        await using var site = await Site.StartAsync();
        await site.SendAsync("rcnet/home/hall/state", Site.State(alarm: true));
        await site.SendAsync("rcnet/barn/loft/state", new { task = "estimate", reading = 11.2, estimate = 10.75 });
        await using IPage page = await chromium.OpenAsync(site.Monitor.Address);
        await page.SeeAsync("#verdict", "Alarm");

        await page.ClickAsync("#networks a");

        await page.SeeAsync("#nodes", "10.75");
        await page.SeeAsync("#plot-estimate", "Estimates");
        await page.SeeAsync("#networks strong", "Alarm");
        Assert.StartsWith("Alarm in home", await page.GetTitleAsync());
        Assert.Empty(chromium.Faults);
    }

    [SkippableFact]
    public async Task After_signing_in_the_demo_buttons_work()
    {
        var demo = new FakeDemo();
        await using var site = await Site.StartAsync(demo, token: "correct-horse-battery");
        await using IPage page = await chromium.OpenAsync(site.Monitor.Address);
        await SignInAsync(page, "wrong");
        await page.SeeAsync("#refused", "not this monitor's token");
        await SignInAsync(page, "correct-horse-battery");

        await page.SeeAsync("#inject", "Inject a change");
        await page.ClickAsync("#inject");
        await page.SeeAsync("#inject", "Undo the change");
        await page.SelectAsync("#victim", "kitchen");
        await page.ClickAsync("#kill");
        await page.SeeAsync("#kill", "Revive");
        await page.FocusAsync("#loss");
        await page.Keyboard.PressAsync("End");

        await Wait.UntilAsync(() => demo.Loss == 1);
        Assert.Equal((true, true, false), (demo.ChangeInjected, demo.IsRunning("hall"), demo.IsRunning("kitchen")));
        Assert.Empty(chromium.Faults);
    }

    /// <summary>Saves the wait for the page's own refresh.</summary>
    private static async Task RefreshAsync(IPage page) => await page.EvaluateExpressionAsync("document.dispatchEvent(new Event('visibilitychange'))");

    private static async Task SignInAsync(IPage page, string token)
    {
        await page.TypeAsync("#token", token);
        await Task.WhenAll(page.WaitForNavigationAsync(), page.ClickAsync("button"));
    }
}
