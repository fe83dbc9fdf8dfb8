using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Tuning;

/// <summary>Reads the boards folder every few seconds, since other programs change it too, and acts on it.</summary>
internal sealed class SiteFollower : IAsyncDisposable
{
    private static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(10);

    private readonly Watcher _watcher;
    private readonly BoardSite _site;
    private readonly SettingsPublisher _publisher;
    private readonly NarrowingNotices _narrowing;
    private readonly PeriodicTimer _timer = new(CheckEvery);
    private readonly Task _running;

    public SiteFollower(Watcher watcher, BoardSite site, SettingsPublisher publisher)
    {
        (_watcher, _site, _publisher) = (watcher, site, publisher);
        _narrowing = new NarrowingNotices(watcher, site);
        if (site.Check().State is { } state)
        {
            _narrowing.Review(state);
            ExpectBoards(state);
        }

        _running = Task.Run(RunAsync);
    }

    public async ValueTask DisposeAsync()
    {
        _timer.Dispose();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task RunAsync()
    {
        while (await _timer.WaitForNextTickAsync())
        {
            try
            {
                SiteState site = _site.Read();
                ExpectBoards(site);
                _narrowing.Review(site);
                await _publisher.PublishIfDueAsync(site);

                // Last, since it may fail on a full disk.
                FollowSurveys(site);
            }
            catch (Exception error)
                when (error is InputException or IOException or UnauthorizedAccessException or SqliteException)
            {
                // What is wrong with the folder, the broker or the history is a listed problem.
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
}
