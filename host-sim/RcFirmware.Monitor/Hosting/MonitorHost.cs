using Microsoft.AspNetCore.Routing;
using RcFirmware.Core;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Tuning;
using RcFirmware.Monitor.Watching;
using RcFirmware.Monitor.Web;

namespace RcFirmware.Monitor.Hosting;

/// <summary>A running monitor: MQTT in; history and a web page out.</summary>
internal sealed class MonitorHost : IAsyncDisposable
{
    private readonly Watcher _watcher;
    private readonly Tuner? _tuner;
    private readonly WebServer _server;
    private readonly bool _ownsServer;
    private readonly IDisposable _routes;
    private int _disposed;

    private MonitorHost(MonitorOptions options, WebServer? server)
    {
        _ownsServer = server is null;
        _server = server ?? new WebServer(options);
        _watcher = new Watcher(options);
        _tuner = options.Boards is null ? null : new Tuner(_watcher, options);
        _routes = _server.Routes.Add(routes => Map(routes, options));
    }

    /// <summary>The page's address.</summary>
    public Uri Address => _server.Address;

    /// <summary>
    /// Returns once the page is served and the broker has been tried once. It keeps trying after a failure.
    /// </summary>
    /// <exception cref="InputException">The options, the port or the history file cannot be used.</exception>
    public static Task<MonitorHost> StartAsync(MonitorOptions options, CancellationToken cancellation = default) =>
        StartAsync(options, server: null, cancellation);

    /// <param name="server">One that runs already and outlasts the monitor, or null for one of its own.</param>
    public static async Task<MonitorHost> StartAsync(
        MonitorOptions options, WebServer? server, CancellationToken cancellation)
    {
        var host = new MonitorHost(options, server);
        try
        {
            await (host._ownsServer ? host._server.StartAsync(cancellation) : Task.CompletedTask);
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
            _routes.Dispose();
            await (_ownsServer ? _server.DisposeAsync() : ValueTask.CompletedTask);
            await (_tuner?.DisposeAsync() ?? ValueTask.CompletedTask);
            await _watcher.DisposeAsync();
        }
    }

    public MonitorStatus Status() => _watcher.Status();

    /// <inheritdoc cref="Watcher.Review"/>
    public void Review() => _watcher.Review();

    /// <inheritdoc cref="Notifying.Notifier.PollAsync"/>
    public Task SendNoticesAsync() => _watcher.Notifier.PollAsync();

    /// <inheritdoc cref="SettingsPublisher.PublishAsync"/>
    public Task PublishSettingsAsync() => _tuner?.Publisher.PublishAsync() ?? Task.CompletedTask;

    /// <inheritdoc cref="LearningLoop.StepAsync"/>
    public Task LearnAsync() => _tuner?.Learning?.StepAsync() ?? Task.CompletedTask;

    private void Map(IEndpointRouteBuilder routes, MonitorOptions options)
    {
        new StatusRoutes(_watcher, options).Map(routes);
        new HistoryRoutes(_watcher).Map(routes);
        new AlarmRoutes(_watcher).Map(routes);
        new TuningRoutes(_watcher, _tuner).Map(routes);
    }
}
