using RcFirmware.Live.Boards;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.Status;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Tuning;

/// <summary>Publishes the boards' settings, and does so again if the broker was away or has forgotten them.</summary>
internal sealed class SettingsPublisher : IDisposable
{
    private readonly BoardSite _site;
    private readonly Watcher _watcher;
    private readonly MonitorOptions _options;
    private readonly SemaphoreSlim _publishing = new(1);
    private readonly CancellationTokenSource _stop = new();
    private int _wanted;
    private DateTimeOffset _connectedAtLastPublish;

    public SettingsPublisher(Watcher watcher, MonitorOptions options)
    {
        (_site, _watcher, _options) = (options.Boards!, watcher, options);
        _wanted = options.HasNewSettings ? _site.Check().State?.Revision ?? 0 : 0;
    }

    /// <summary>Why the last attempt failed.</summary>
    public string? Problem { get; private set; }

    /// <param name="again">A person's wish that boards try once more a revision that has failed on them.</param>
    /// <exception cref="IOException">The broker did not take them. They are tried again by themselves.</exception>
    public async Task<int> PublishAsync(bool again = false)
    {
        await _publishing.WaitAsync(_stop.Token);
        try
        {
            _wanted = _site.Read().Revision;
            _wanted = await _site.PublishAsync(BrokerConnection.Find(_options), _stop.Token, again);
            (Problem, _connectedAtLastPublish) = (null, _watcher.Broker.Since);
            return _wanted;
        }
        catch (IOException error)
        {
            Problem = error.Message;
            throw;
        }
        finally
        {
            _publishing.Release();
        }
    }

    public Task PublishIfDueAsync(SiteState site) =>
        IsDue(site) && !_site.IsEditedByHand() ? PublishAsync() : Task.CompletedTask;

    /// <summary>Cuts off what is being published.</summary>
    public void Dispose() => _stop.Cancel();

    // What was only written to the folder is never published unasked.
    private bool IsDue(SiteState site)
    {
        NodeStatus[] nodes = _watcher.Nodes(site.Network);
        bool asked = site.Revision == _wanted || nodes.Any(node => node.State?.Revision == site.Revision);
        bool behind = nodes.Any(node =>
            node is { Current: true, State.RemoteSettings: true } && node.State.Revision < site.Revision);
        bool mayBeForgotten = _connectedAtLastPublish != _watcher.Broker.Since;
        return _watcher.Broker.Connected && asked && (Problem is not null || (behind && mayBeForgotten));
    }
}
