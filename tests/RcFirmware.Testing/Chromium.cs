using System.Collections.Concurrent;
using PuppeteerSharp;

namespace RcFirmware.Testing;

/// <summary>The installed Chromium, started once for all the page's tests.</summary>
public sealed class Chromium : IDisposable
{
    private IBrowser? _browser;

    /// <summary>Script errors, and requests for anything but the monitor, since the last page was opened.</summary>
    public ConcurrentQueue<string> Faults { get; private set; } = [];

    public async Task<IPage> OpenAsync(Uri address, int width = 1280)
    {
        _browser ??= await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Needs.Program("chromium"),
            Timeout = 120_000,
            Args =
            [
                "--disable-gpu", "--disable-quic", "--disable-component-update", "--no-proxy-server",
                "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",

                // Chromium's sandbox refuses to run as root.
                .. Environment.IsPrivilegedProcess ? new[] { "--no-sandbox" } : [],
            ],
        });
        ConcurrentQueue<string> faults = Faults = [];
        IPage page = await _browser.NewPageAsync();
        page.PageError += (_, error) => faults.Enqueue(error.Message);
        page.Dialog += async (_, asked) => await asked.Dialog.Accept();
        page.Request += (_, sent) =>
        {
            if (!address.IsBaseOf(new Uri(sent.Request.Url)))
            {
                faults.Enqueue($"requested {sent.Request.Url}");
            }
        };
        await page.SetViewportAsync(new() { Width = width, Height = 900 });
        await page.GoToAsync(address.ToString());
        return page;
    }

    public void Dispose() => Task.Run(() => _browser?.CloseAsync() ?? Task.CompletedTask).Wait();
}
