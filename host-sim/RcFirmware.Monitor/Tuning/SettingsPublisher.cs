using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Status;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Tuning;

/// <summary>Publishes the boards' settings, and does so again if the broker was away or has forgotten them.</summary>
internal sealed class SettingsPublisher : IAsyncDisposable
{
    private static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(10);

    private readonly BoardSite _site;
    private readonly Watcher _watcher;
    private readonly MonitorOptions _options;
    private readonly SemaphoreSlim _publishing = new(1);
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _running;
    private readonly NarrowingNotices _narrowing;
    private int _wanted;
    private DateTimeOffset _connectedAtLastPublish;

    public SettingsPublisher(Watcher watcher, MonitorOptions options)
    {
        (_site, _watcher, _options) = (options.Boards!, watcher, options);
        _narrowing = new NarrowingNotices(watcher, _site);
        if (_site.Check().State is { } site)
        {
            _wanted = options.HasNewSettings ? site.Revision : 0;
            _narrowing.Review(site);
            ExpectBoards(site);
        }

        _running = Task.Run(RunAsync);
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

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
    }

    private async Task RunAsync()
    {
        while (true)
        {
            await Task.Delay(CheckEvery, _stop.Token);
            try
            {
                SiteState site = _site.Read();
                ExpectBoards(site);
                FollowSurveys(site);
                _narrowing.Review(site);
                await (IsDue(site) && !_site.IsEditedByHand() ? PublishAsync() : Task.CompletedTask);
            }
            catch (Exception error)
                when (error is InputException or IOException or UnauthorizedAccessException or SqliteException)
            {
                // What is wrong with the folder, or the history, is a listed problem.
            }
        }
    }

    private void ExpectBoards(SiteState site)
    {
        foreach (string board in site.Boards)
        {
            _watcher.Roster.Expect(site.Network, board, _watcher.Clock.Now);
        }
    }

    // Boards that publish every reading already show no sign of a survey that rcnet provision asks for.
    private void FollowSurveys(SiteState site)
    {
        if (_site.History().LastOrDefault(revision => revision.Note == BoardSite.SurveyNote) is { } asked)
        {
            var time = new DateTimeOffset(asked.Time.Ticks, TimeSpan.Zero);
            _watcher.History.Write(history => Surveys.StartIfFinishedBefore(history, site.Network, time));
        }
    }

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
