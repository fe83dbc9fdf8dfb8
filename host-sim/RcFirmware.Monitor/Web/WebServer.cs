using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RcFirmware.Core;

namespace RcFirmware.Monitor.Web;

/// <summary>Serves the page's files, and the routes that are added to it, to those who may see them.</summary>
internal sealed class WebServer : IAsyncDisposable
{
    private static readonly TimeSpan ShutdownGrace = TimeSpan.FromSeconds(1);

    private readonly IPEndPoint _endPoint;
    private readonly WebApplication _web;
    private TaskCompletionSource? _paused;

    public WebServer(MonitorOptions options)
    {
        var access = new AccessControl(options);
        _endPoint = new IPEndPoint(options.HttpAddress, options.HttpPort);

        // The empty builder reads no settings from the folder or the environment, and logs nothing.
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(_endPoint);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = 4096;
            kestrel.Limits.MaxConcurrentConnections = 256;
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, CallersLifetime>();
        _web = builder.Build();
        _web.Use(access.AdmitAsync);
        _web.Use(WaitIfPausedAsync);
        _web.UseRouting();
        PageFiles.Map(_web);
        Routes = new RouteTable(_web.Services);
        ((IEndpointRouteBuilder)_web).DataSources.Add(Routes);
    }

    public RouteTable Routes { get; }

    /// <summary>The page's address, once the server has started.</summary>
    public Uri Address { get; private set; } = null!;

    /// <exception cref="InputException">The port cannot be used.</exception>
    public async Task StartAsync(CancellationToken cancellation)
    {
        try
        {
            await _web.StartAsync(cancellation);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            string cause = error.GetBaseException().Message.TrimEnd('.');
            throw new InputException(
                $"The page cannot be served at {_endPoint}: {cause}. Choose another port with --http.");
        }

        // A browser cannot go to 0.0.0.0.
        bool everywhere = _endPoint.Address.Equals(IPAddress.Any) || _endPoint.Address.Equals(IPAddress.IPv6Any);
        var bound = new Uri(_web.Urls.First());
        Address = everywhere ? new UriBuilder(bound) { Host = IPAddress.Loopback.ToString() }.Uri : bound;
    }

    /// <summary>New requests wait until <see cref="Resume"/>, so that none finds its route missing meanwhile.</summary>
    public void Pause() => _paused ??= new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Resume() => Interlocked.Exchange(ref _paused, null)?.SetResult();

    public async ValueTask DisposeAsync()
    {
        using var grace = new CancellationTokenSource(ShutdownGrace);
        await _web.StopAsync(grace.Token);
        await _web.DisposeAsync();
    }

    private async Task WaitIfPausedAsync(HttpContext context, RequestDelegate next)
    {
        await (_paused?.Task.WaitAsync(context.RequestAborted) ?? Task.CompletedTask);
        await next(context);
    }

    // Ctrl+C belongs to the program that hosts the monitor. ASP.NET's own lifetime would swallow it.
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
