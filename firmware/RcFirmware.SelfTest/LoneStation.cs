using RcFirmware.Core.Board;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.SelfTest;

/// <summary>
/// One station set up as a board's is, with stand-ins for its sensor, link and broker.
/// Its topics and JSON go into the digest.
/// </summary>
public sealed class LoneStation(Digest digest) : IFrameLink, IBrokerClient
{
    private const int ChangeMs = 60_000;
    private const int EndMs = 120_000;
    private const int ChangeCounts = 950;

    private const string Settings = "node-id = 200\nnode-name = Küche/温度 🌡\nkey = none\n"
        + "quantity = temperature\nmean = -3.5\nsigma = 0.1\nthreshold = 12\noversampling = 4\n"
        + "link = unicast\npeers = 192.0.2.200:65000\nbroker = broker.test\nsurvey = on\nhome-assistant = on\n"
        + "chip = s3\nalarm-pin = 48\nled-pin = none\nwifi-ssid = Café\n";

    private BrokerSession? _session;
    private int _published;

    public byte[]? LastDecision;

    public void Run()
    {
        var settings = new BoardSettings(SettingsFile.Parse(Settings, "self-test"));
        var chip = new StandInSensor();
        var sensor = SensorGuard.OnBus(settings, chip, 1);
        var station = new Station(settings.Station, sensor, this, this, null, 1);
        sensor.Node = station.Node;
        digest.Add(settings.AlarmPin + settings.LedPin);
        for (int nowMs = 0; nowMs < EndMs; nowMs += station.Poll(nowMs))
        {
            chip.Rise = nowMs < ChangeMs ? 0 : ChangeCounts;
            station.Reporter!.Poll(nowMs);
        }
    }

    public void Send(long address, byte[] frame, int length) => digest.Add(address);

    public void Open(BrokerSession session)
    {
        _session = session;
        digest.Add(session.Topics.ClientId);
        session.Opened();
    }

    public int Publish(string topic, byte[] payload, bool confirmed, bool retained)
    {
        digest.Add(topic);
        digest.Add(payload, payload.Length);
        if (confirmed)
        {
            LastDecision = retained ? LastDecision : payload;
            _session!.Acknowledged(++_published);
        }

        return _published;
    }

    public void Close() => _session = null;
}
