using System.Diagnostics;
using System.Security.Cryptography;
using System.Threading.Channels;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Live;

/// <summary>
/// A <see cref="Core.Hosting.Station"/> and its broker client, from one start to the next.
/// </summary>
internal sealed class NodeRun : IDisposable
{
    /// <summary>Ctrl+C allows a command two seconds in all.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(800);

    private readonly BrokerClient? _broker;
    private string? _refusedTopic;
    private bool _toldDropped;

    public NodeRun(StationSettings settings, ISensor sensor, IFrameLink? link, RemoteSettings? remote = null)
    {
        Remote = remote;
        _broker = settings.Broker is { } broker ? new BrokerClient(broker) : null;
        long seed = BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long)));
        Station = new Station(settings, sensor, link, _broker, DesktopFrameMac.For(settings.Node), seed, remote);
    }

    /// <summary>Those in force.</summary>
    public StationSettings Settings => Station.Settings;

    public Station Station { get; }

    public RemoteSettings? Remote { get; }

    public bool IsOnline => Station.Reporter?.IsOnline ?? false;

    public int WaitingDecisions => Station.Reporter?.WaitingDecisions ?? 0;

    /// <summary>
    /// Starts as a board boots: on its own settings, under the last good ones that came over the air.
    /// </summary>
    /// <param name="stateFolder">Where those are kept.</param>
    /// <param name="idIsTemporary">As in <see cref="StationSettings.IdIsTemporary"/>.</param>
    public static NodeRun Start(
        SettingsFile own, string stateFolder, ISensor sensor, IFrameLink? link, bool idIsTemporary = false)
    {
        var node = new NodeSettings(own);
        IFrameMac? mac = DesktopFrameMac.For(node);
        var remote = RemoteSettings.Open(own, new FolderStore(stateFolder, node), mac);
        while (true)
        {
            try
            {
                var settings = new StationSettings(remote?.Start(own) ?? own) { IdIsTemporary = idIsTemporary };
                return new NodeRun(settings, sensor, link, remote);
            }
            catch (Exception error) when (remote is not null && remote.Fail(error.Message))
            {
                // The revision before it is next.
            }
        }
    }

    /// <summary>
    /// Gives the decisions that wait a moment to reach the broker. The reporters must still be polled.
    /// </summary>
    public static async Task FlushAsync(Func<IEnumerable<NodeRun>> runs)
    {
        var waited = Stopwatch.StartNew();
        while (runs().Any(run => run.IsOnline && run.WaitingDecisions > 0) && waited.Elapsed < Grace)
        {
            await Task.Delay(10);
        }
    }

    /// <summary>
    /// Writes an event if settings were refused for another reason than that last told, or the broker has refused
    /// a subscription or drops messages. Gives the reason that stands.
    /// </summary>
    public string? TellRefusal(string? told, ChannelWriter<NodeEvent> events)
    {
        string? topic = Station.Reporter?.RefusedTopic;
        if (topic is not null && topic != _refusedTopic)
        {
            events.TryWrite(new SubscriptionRefused(Settings.Node.Name, topic));
        }

        _refusedTopic = topic;
        if (_broker is { SeemsToDrop: true } && !_toldDropped)
        {
            _toldDropped = events.TryWrite(new MessagesDropped());
        }

        if (Remote?.RefusedReason is { } reason && reason != told)
        {
            events.TryWrite(new UpdateRefused(Settings.Node.Name, Remote.RefusedRevision, reason));
        }

        return Remote?.RefusedReason;
    }

    /// <summary>Ends the run in good order. Nothing may poll it any more.</summary>
    /// <param name="forGood">Say <c>offline</c>, where otherwise another run follows at once.</param>
    public async Task LeaveAsync(bool forGood)
    {
        Remote?.Confirm();
        if (!forGood && !Station.WantsRestart)
        {
            Station.SaveForRestart();
        }

        await (_broker?.LeaveAsync(Grace, forGood) ?? Task.CompletedTask);
        Dispose();
    }

    /// <summary>Ends it as a power cut would, and leaves it to the broker to publish the will.</summary>
    public void Dispose() => _broker?.Dispose();
}
