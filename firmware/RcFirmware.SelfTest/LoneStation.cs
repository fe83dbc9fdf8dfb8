using RcFirmware.Core.Board;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.SelfTest;

/// <summary>One station set up as a board's is, with stand-ins for its sensor, link and broker. Its topics and JSON go into the digest.</summary>
public sealed class LoneStation(Digest digest) : ISensorChip, IFrameLink, IBrokerClient
{
    private const int ChangeMs = 60_000;
    private const int EndMs = 120_000;

    private const string Settings = "node-id = 200\nnode-name = Küche/温度 🌡\nkey = none\nquantity = temperature\nmean = -3.5\nsigma = 0.1\n"
        + "threshold = 12\nlink = unicast\npeers = 192.0.2.200:65000\nbroker = broker.test\nsurvey = on\nhome-assistant = on\n"
        + "chip = s3\nalarm-pin = 48\nled-pin = none\nwifi-ssid = Café\n";

    private readonly Dice _dice = new(1);
    private BrokerSession? _session;
    private int _published;
    private int _nowMs;
    private double _converted;

    public byte[]? LastDecision;

    public void Run()
    {
        var settings = new BoardSettings(SettingsFile.Parse(Settings, "self-test"));
        var sensor = new SensorGuard(settings, this, 1);
        var station = new Station(settings.Station, sensor, this, this, null, 1);
        sensor.Node = station.Node;
        digest.Add(settings.AlarmPin + settings.LedPin);
        for (; _nowMs < EndMs; _nowMs += station.Poll(_nowMs))
        {
            station.Reporter!.Poll(_nowMs);
        }
    }

    public void Open(int address) => digest.Add(address);

    // A BME280's id, or its control register as it should be.
    public int ReadRegister(int number) => number == 0xD0 ? 0x60 : 0x24;

    public void Start(bool isBme280) => digest.Add(_nowMs);

    public void Convert() => _converted = (_nowMs < ChangeMs ? -3.6 : -3.3) + (_dice.Roll(40) / 200.0);

    public double Fetch(int driver) => _converted;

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
