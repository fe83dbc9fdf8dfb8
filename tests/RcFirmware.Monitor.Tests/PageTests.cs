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
        await SeeAsync(page, "#verdict", "No nodes yet");

        await site.SendAsync("rcnet/home/hall/state", Site.State(1));
        await site.SendAsync("rcnet/home/kitchen/state", Site.State(2));
        await SeeAsync(page, "#health", "All 2 nodes healthy");
        await SeeAsync(page, "#verdict", "No alarm");
        await SeeAsync(page, "#nodes", "21.53 °C");
        Assert.Equal("kitchen hears hall, losing 42%", await page.EvaluateExpressionAsync<string>("document.querySelector('#links tbody tr:last-child td').title"));
        Assert.False(await page.EvaluateExpressionAsync<bool>("document.querySelector('#demo').checkVisibility()"));

        site.Clock.Advance(5);
        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await site.SendAsync("rcnet/home/hall/state", Site.State(1, statistic: 7.9, alarm: true, round: 1));
        await site.SendAsync("rcnet/home/kitchen/state", Site.State(2, health: "stuck"));
        site.Clock.Advance(12);
        await SeeAsync(page, "#verdict", "Change up, 12 s ago, first at kitchen");
        await SeeAsync(page, "#health", "Unhealthy: kitchen");
        await SeeAsync(page, "#decisions", "7.90");
        Assert.StartsWith("Alarm since", await page.GetTitleAsync());
        bool[] aboveThreshold = await page.EvaluateExpressionAsync<bool[]>(
            "[...document.querySelectorAll('#statistics .series')].map(line => line.getBBox().y < document.querySelector('.limit').getBBox().y)");
        Assert.Equal([true, false], aboveThreshold);

        site.Clock.Advance(60);
        await SeeAsync(page, "#verdict", "No node has reported for 1 min. The alarm was on");
        site.Broker.Kill();
        await SeeAsync(page, "#verdict", "Broker unreachable");
        await site.Monitor.DisposeAsync();
        await SeeAsync(page, "#verdict", "Monitor unreachable");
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

        foreach (string part in new[] { "#networks", "#verdict", "#health", "#demo", "#nodes", "#links", "#decisions", "#counts" })
        {
            await SeeAsync(page, part, Name);
        }

        Assert.Equal(0, await page.EvaluateExpressionAsync<int>("document.querySelectorAll('img[src=x], b').length"));
        Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 300, 360);
        Assert.Empty(chromium.Faults);
    }

    [SkippableFact]
    public async Task Another_network_is_a_click_away_and_shows_its_estimates()
    {
        await using var site = await Site.StartAsync();
        await site.SendAsync("rcnet/home/hall/state", Site.State(alarm: true));
        await site.SendAsync("rcnet/barn/loft/state", new { task = "estimate", reading = 11.2, estimate = 10.75 });
        await using IPage page = await chromium.OpenAsync(site.Monitor.Address);
        await SeeAsync(page, "#verdict", "Alarm");

        await page.ClickAsync("#networks a");

        await SeeAsync(page, "#nodes", "10.75");
        await SeeAsync(page, "#estimates", "Estimates");
        await SeeAsync(page, "#networks strong", "Alarm");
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
        await SeeAsync(page, "#refused", "not this monitor's token");
        await SignInAsync(page, "correct-horse-battery");

        await SeeAsync(page, "#inject", "Inject a change");
        await page.ClickAsync("#inject");
        await SeeAsync(page, "#inject", "Undo the change");
        await page.SelectAsync("#victim", "kitchen");
        await page.ClickAsync("#kill");
        await SeeAsync(page, "#kill", "Revive");
        await page.FocusAsync("#loss");
        await page.Keyboard.PressAsync("End");

        await Wait.UntilAsync(() => demo.Loss == 1);
        Assert.Equal((true, true, false), (demo.ChangeInjected, demo.IsRunning("hall"), demo.IsRunning("kitchen")));
        Assert.Empty(chromium.Faults);
    }

    private static async Task SignInAsync(IPage page, string token)
    {
        await page.TypeAsync("#token", token);
        await Task.WhenAll(page.WaitForNavigationAsync(), page.ClickAsync("button"));
    }

    private static Task SeeAsync(IPage page, string selector, string text) => Wait.UntilAsync(
        () => page.EvaluateFunctionAsync<bool>(
            "(selector, text) => { const part = document.querySelector(selector); return !!part?.checkVisibility() && part.textContent.includes(text); }", selector, text),
        $"'{text}' in {selector}");
}
