using System.Runtime.CompilerServices;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;

namespace RcFirmware.Benchmarks;

/// <summary>Stations that each hear only the hub, which is the first. Its sensor and link allocate nothing themselves.</summary>
internal sealed class CoreStar : ISensor, IFrameLink, IBrokerClient
{
    private const int SlotMs = 1000;
    private const int QueueFrames = 256;

    private readonly Rng _noise = new(1);
    private readonly Station[] _stations;
    private readonly byte[][] _frames = [.. Enumerable.Range(0, QueueFrames).Select(_ => new byte[Frame.MaxBytes])];
    private readonly (long Address, int Length)[] _envelopes = new (long, int)[QueueFrames];
    private int _queued;
    private long _nowMs;

    public CoreStar(int leaves, string settings) => _stations = [.. Enumerable.Range(1, leaves + 1).Select(id => Build(id, settings))];

    public long Frames { get; private set; }

    public int HubNeighbours => _stations[0].Node.NeighbourCount;

    public void Run(int slots)
    {
        for (long end = _nowMs + (slots * SlotMs); _nowMs < end; _nowMs += SlotMs / 4)
        {
            foreach (Station station in _stations)
            {
                station.Poll(_nowMs);
                Deliver();
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void DropHub() => _stations[0] = _stations[1];

    public double Read() => _noise.Gaussian();

    public void Send(long address, byte[] frame, int length)
    {
        Array.Copy(frame, _frames[_queued], length);
        _envelopes[_queued++] = (address, length);
    }

    // The reporter is never polled, so the broker is never called.
    public void Open(BrokerSession session) => throw new InvalidOperationException();

    public int Publish(string topic, byte[] payload, bool confirmed, bool retained) => throw new InvalidOperationException();

    public void Close() => throw new InvalidOperationException();

    private static long AddressOf(int id) => (((10L << 24) + id) << 16) + StationSettings.DefaultPort;

    private Station Build(int id, string lines)
    {
        string common = $"node-id = {id}\nkey = {new string('7', 64)}\nthreshold = 1000\npeers = 10.0.0.1\nbroker = broker.test\n";
        var settings = new StationSettings(SettingsFile.Parse(common + lines, "benchmark"));
        return new Station(settings, this, this, this, DesktopFrameMac.For(settings.Node), id);
    }

    private void Deliver()
    {
        for (int next = 0; next < _queued; next++, Frames++)
        {
            (long address, int length) = _envelopes[next];
            int sender = Frame.SenderOf(_frames[next]);
            for (int id = 1; id <= _stations.Length; id++)
            {
                if ((id == 1) != (sender == 1) && (address == 0 || address == AddressOf(id)))
                {
                    _stations[id - 1].Receive(_frames[next], length, AddressOf(sender));
                }
            }
        }

        _queued = 0;
    }
}
