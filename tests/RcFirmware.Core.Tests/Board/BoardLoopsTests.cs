using RcFirmware.Core.Board;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Tests.Reporting;
using RcFirmware.Core.Tests.Updates;
using RcFirmware.Core.Updates;
using RcFirmware.Desktop;

namespace RcFirmware.Core.Tests.Board;

/// <summary>A whole board but for its adapters, with its three threads taking turns in virtual time.</summary>
public sealed class BoardLoopsTests : IBoardHardware, IDatagramSocket, IWifi
{
    private const int Detecting = 0;
    private const int Connecting = 1;
    private const int Supervising = 2;

    private readonly FakeBroker _broker = new();
    private readonly FakeChip _chip = new(seed: 1);
    private readonly FakeBroker.Client _client;
    private readonly RemoteSettings _remote;
    private readonly BoardLoops _loops;
    private readonly SettingsFile _own = BoardFile.Parse($"key = {Published.Key}\nnetwork = site\nbroker = b\nremote-settings = on\nsigma = 0.03");
    private readonly long[] _wakeMs = [0, 0, 0];
    private readonly List<string> _log = [];
    private readonly List<(long AtMs, bool Lit)> _led = [];
    private bool _hasWifi = true;
    private bool _alarm;
    private int _heartbeats;
    private int _socketCalls;
    private int _supervisingTurns;

    public BoardLoopsTests()
    {
        _client = _broker.NewClient();
        var mac = new DesktopFrameMac(Convert.FromHexString(Published.Key));
        _remote = RemoteSettings.Open(_own, new Flash(), mac);
        var settings = new BoardSettings(_remote.Start(_own));
        var sensor = new SensorGuard(settings, _chip, seed: 1);
        var wifi = new WifiKeeper(this, seed: 1);
        var link = new WifiLink(this, wifi);
        var station = new Station(settings.Station, sensor, link, _client, mac, seed: 1, _remote);
        sensor.Node = station.Node;
        _loops = new BoardLoops(station, sensor, wifi, link, this);
    }

    string? IBoardHardware.WifiFault => null;

    bool IWifi.IsConnected => _hasWifi;

    [Fact]
    public void The_pins_keep_their_times_with_four_turns_a_second()
    {
        Run(20);
        (_heartbeats, _supervisingTurns) = (0, 0);
        _led.Clear();
        Run(5);

        // Alone is six blinks.
        Assert.Equal(Enumerable.Range(0, 6).SelectMany(blink => ((long, bool)[])[(20_000 + (500 * blink), true), (20_150 + (500 * blink), false)]), _led);
        Assert.Equal((5, 20), (_heartbeats, _supervisingTurns));
        Assert.Equal("Status: alone, or id taken", _log[^1]);
        Assert.Equal(31_234, _broker.On("/state")[^1]["freeHeap"].GetInt32());
    }

    [Fact]
    public void The_alarm_pin_rises_and_falls_with_the_alarm()
    {
        Run(110);
        Assert.False(_alarm);
        _chip.Level += 2;
        Run(5);
        Assert.True(_alarm);
        Run(120);
        Assert.False(_alarm);
    }

    [Fact]
    public void Without_wifi_the_socket_and_the_broker_are_left_alone_and_readings_go_on()
    {
        Run(5);
        (_hasWifi, _broker.Mood) = (false, BrokerMood.Unreachable);
        Run(60);
        (int calls, int attempts, int conversions) = (_socketCalls, _client.AttemptsMs.Count, _chip.Conversions);
        Run(100);

        Assert.Equal((calls, attempts, conversions + 100), (_socketCalls, _client.AttemptsMs.Count, _chip.Conversions));
        Assert.Single(_log, "Broker: the broker does not answer");
        (_hasWifi, _broker.Mood) = (true, BrokerMood.Well);
        Run(5);
        Assert.Equal("Status: alone, or id taken", _log[^1]);
        Assert.True(_socketCalls > calls);
    }

    [Theory]
    [InlineData(Detecting)]
    [InlineData(Connecting)]
    public void A_thread_that_stops_leads_to_a_reboot(int thread)
    {
        Run(10);
        _wakeMs[thread] = long.MaxValue;
        Run(115);
        Assert.Null(_loops.RebootReason);
        Run(10);
        Assert.Equal("a thread has stopped", _loops.RebootReason);
    }

    [Fact]
    public void An_uptime_that_goes_backwards_leads_to_a_reboot()
    {
        Run(10);
        _loops.Supervise(0);

        Assert.Contains("wrap", _loops.RebootReason);
    }

    [Theory]
    [InlineData("threshold = 9", null)]
    [InlineData("threshold = 9\noversampling = 2", "new settings have come over the air")]
    public void New_settings_reboot_the_board_only_if_they_must(string settings, string? reason)
    {
        Run(5);
        _broker.Forward("rcnet-settings/site/node-1", Published.Message(1, "quantity = pressure\n" + settings));
        Run(3);

        Assert.Equal(reason, _loops.RebootReason);
    }

    [Fact]
    public void A_refused_subscription_is_written_to_the_serial_port_once()
    {
        _broker.Forbidden.Add("rcnet-settings/site/node-1");
        Run(10);

        Assert.Single(_log, "Broker: it does not let this board read rcnet-settings/site/node-1");
    }

    [Fact]
    public void After_a_fault_a_revision_on_trial_is_given_up_before_anything_else_is_blamed()
    {
        Run(5);
        _broker.Forward("rcnet-settings/site/node-1", Published.Message(1, "quantity = pressure\nthreshold = 9"));
        Run(1);
        Exception[] errors = [new InsufficientMemoryException(), new InsufficientMemoryException(), new InputException("sda-pin is wrong."), new InvalidOperationException("odd")];

        Assert.Equal(
            [
                ("Rebooting with the last good settings. The new ones failed: out of memory", 0, true),
                ("Rebooting: out of memory", Status.OutOfMemory, true),
                ("Bad settings. sda-pin is wrong.", Status.BadSettings, false),
                ("Rebooting after a fault: System.InvalidOperationException: odd", (Status)0, true),
            ],
            errors.Select(error => Recovery.After(error, _remote, "out of memory")).Select(next => (next.Message, next.Status, next.Reboots)));
    }

    void IBoardHardware.SetLed(bool lit) => _led.Add((_broker.NowMs, lit));

    void IBoardHardware.SetAlarm(bool active) => _alarm = active;

    void IBoardHardware.SetHeartbeat(bool high) => _heartbeats += high ? 1 : 0;

    void IBoardHardware.Log(string line) => _log.Add(line);

    int IBoardHardware.CompactHeap() => 31_234;

    void IWifi.Join()
    {
    }

    bool IDatagramSocket.Send(long address, byte[] frame, int length)
    {
        _socketCalls++;
        return _hasWifi;
    }

    Arrival IDatagramSocket.Receive(Station station, int waitMs)
    {
        _socketCalls++;
        _wakeMs[Detecting] += _hasWifi ? waitMs : 0;
        return _hasWifi ? Arrival.Nothing : Arrival.Failed;
    }

    private void Run(int seconds)
    {
        long endMs = _broker.NowMs + (1000L * seconds);
        while (_wakeMs.Min() is var now && now < endMs)
        {
            int thread = Array.IndexOf(_wakeMs, _broker.NowMs = now);
            _supervisingTurns += thread == Supervising ? 1 : 0;
            int sleepMs = thread switch
            {
                Detecting => _loops.Detect(now),
                Connecting => _loops.Connect(now),
                _ => _loops.Supervise(now),
            };
            _wakeMs[thread] += sleepMs;
        }

        _broker.NowMs = endMs;
    }
}
