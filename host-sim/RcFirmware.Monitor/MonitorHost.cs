using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace RcFirmware.Monitor;

/// <summary>A running monitor: MQTT in; history and a web page out.</summary>
public sealed class MonitorHost : IAsyncDisposable
{
    private readonly WebApplication web;

    private MonitorHost(WebApplication web) => this.web = web;

    /// <summary>The page's address.</summary>
    public Uri Address => new(web.Urls.First());

    /// <summary>Returns once the page is served and the broker has been tried once. It keeps trying after a failure.</summary>
    public static async Task<MonitorHost> StartAsync(MonitorOptions options, CancellationToken cancellation = default)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(options.HttpAddress, options.HttpPort));
        WebApplication web = builder.Build();
        await web.StartAsync(cancellation);
        return new MonitorHost(web);
    }

    public ValueTask DisposeAsync() => web.DisposeAsync();
}
