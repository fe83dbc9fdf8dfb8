using PuppeteerSharp;

namespace RcFirmware.Testing;

/// <summary>Uses a page as a person would: by what it shows.</summary>
public static class Pages
{
    public static async Task SeeAsync(this IPage page, string selector, string text)
    {
        const string Read = """
            selector => [...document.querySelectorAll(selector)]
              .filter(part => part.checkVisibility()).map(part => part.textContent).join('\n')
            """;
        string shown = "";
        try
        {
            await UntilAsync(
                async () => (shown = await page.EvaluateFunctionAsync<string>(Read, selector)).Contains(text), text);
        }
        catch (TimeoutException)
        {
            throw new TimeoutException($"{selector} never showed '{text}'. It shows: {shown}");
        }
    }

    /// <summary>Presses the first button or link with that label, once there is one.</summary>
    public static Task PressAsync(this IPage page, string within, string label)
    {
        const string Press = """
            (within, label) => {
              const found = [...document.querySelectorAll(`${within} :is(a, button)`)]
                .find(part => part.checkVisibility() && !part.disabled && part.textContent.startsWith(label));
              found?.click();
              return Boolean(found);
            }
            """;
        return UntilAsync(() => page.EvaluateFunctionAsync<bool>(Press, within, label), $"'{label}' in {within}");
    }

    /// <summary>Types over what a field holds, once it is shown.</summary>
    public static async Task FillAsync(this IPage page, string field, string text)
    {
        await page.WaitForSelectorAsync(field, new() { Visible = true });
        await page.ClickAsync(field, new() { Count = 3 });
        await page.Keyboard.SendCharacterAsync(text);
    }

    /// <summary>Moves the mouse to a share of a chart's width.</summary>
    public static async Task PointAsync(this IPage page, string chart, double share)
    {
        IElementHandle area = await page.WaitForSelectorAsync($"{chart} .u-over", new() { Visible = true });
        await area.EvaluateFunctionAsync("area => area.scrollIntoView({ block: 'nearest' })");
        BoundingBox box = await area.BoundingBoxAsync();
        await page.Mouse.MoveAsync(box.X + (box.Width * (decimal)share), box.Y + (box.Height / 2));
    }

    public static async Task DragAsync(this IPage page, string chart, double fromShare, double toShare)
    {
        await page.PointAsync(chart, fromShare);
        await page.Mouse.DownAsync();
        await page.PointAsync(chart, toShare);
        await page.Mouse.UpAsync();
    }

    // Each look costs the browser far more than a look at a variable, so they are fewer.
    private static Task UntilAsync(Func<Task<bool>> condition, string what) => Wait.UntilAsync(
        async () =>
        {
            bool met = await condition();
            await Task.Delay(met ? 0 : 200);
            return met;
        },
        what);
}
