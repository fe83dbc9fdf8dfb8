using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RcFirmware.Core;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Tuning;
using RcFirmware.Monitor.Watching;
using RcFirmware.Monitor.Web;

namespace RcFirmware.Monitor.Hosting;

/// <summary>A running monitor: MQTT in; history and a web page out.</summary>
internal sealed class MonitorHost : IAsyncDisposable
{
    private static readonly TimeSpan ShutdownGrace = TimeSpan.FromSeconds(1);

    private readonly Watcher _watcher;
    private readonly Tuner? _tuner;
    private readonly WebApplication _web;
    private int _disposed;

    private MonitorHost(MonitorOptions options)
    {
        var gate = new Gate(options);
        _watcher = new Watcher(options);
        _tuner = options.Boards is null ? null : new Tuner(_watcher, options);

        // The empty builder reads no settings from the folder or the environment, and logs nothing.
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(options.HttpAddress, options.HttpPort);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = 4096;
            kestrel.Limits.MaxConcurrentConnections = 256;
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, BorrowedLifetime>();
        _web = builder.Build();
        _web.Use(gate.AdmitAsync);
        PageFiles.Map(_web);
        new StatusRoutes(_watcher, options).Map(_web);
        new HistoryRoutes(_watcher).Map(_web);
        new AlarmRoutes(_watcher).Map(_web);
        new TuningRoutes(_watcher, _tuner).Map(_web);
    }

    /// <summary>The page's address.</summary>
    public Uri Address { get; private set; } = null!;

    /// <summary>
    /// Returns once the page is served and the broker has been tried once. It keeps trying after a failure.
    /// </summary>
    /// <exception cref="InputException">The options, the port or the history file cannot be used.</exception>
    public static async Task<MonitorHost> StartAsync(MonitorOptions options, CancellationToken cancellation = default)
    {
        var host = new MonitorHost(options);
        try
        {
            await host.ServeAsync(new IPEndPoint(options.HttpAddress, options.HttpPort), cancellation);
            await host._watcher.StartAsync().WaitAsync(cancellation);
            return host;
        }
        catch
        {
            await host.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            using var grace = new CancellationTokenSource(ShutdownGrace);
            await _web.StopAsync(grace.Token);
            await _web.DisposeAsync();
            await (_tuner?.DisposeAsync() ?? ValueTask.CompletedTask);
            await _watcher.DisposeAsync();
        }
    }

    public MonitorStatus Status() => _watcher.Status();

    /// <inheritdoc cref="Watcher.Review"/>
    public void Review() => _watcher.Review();

    private async Task ServeAsync(IPEndPoint endPoint, CancellationToken cancellation)
    {
        try
        {
            await _web.StartAsync(cancellation);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            string cause = error.GetBaseException().Message.TrimEnd('.');
            throw new InputException(
                $"The page cannot be served at {endPoint}: {cause}. Choose another port with --http.");
        }

        // A browser cannot go to 0.0.0.0.
        bool everywhere = endPoint.Address.Equals(IPAddress.Any) || endPoint.Address.Equals(IPAddress.IPv6Any);
        var bound = new Uri(_web.Urls.First());
        Address = everywhere ? new UriBuilder(bound) { Host = IPAddress.Loopback.ToString() }.Uri : bound;
    }

    // Ctrl+C belongs to the program that hosts the monitor. ASP.NET's own lifetime would swallow it.
    private sealed class BorrowedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
