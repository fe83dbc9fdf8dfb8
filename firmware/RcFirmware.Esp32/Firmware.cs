using System;
using System.Threading;
using RcFirmware.Core.Board;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;

namespace RcFirmware.Esp32;

/// <summary>
/// Joins Core's policies to the board's adapters, and gives its <see cref="BoardLoops"/> their threads.
/// </summary>
internal sealed class Firmware : IBoardHardware
{
    private readonly OutputPin _led;
    private readonly OutputPin _alarm;
    private readonly OutputPin _heartbeat;
    private readonly WifiRadio _radio;
    private readonly NodeSettings _node;
    private readonly BoardLoops _loops;
    private Exception? _threadError;

    public Firmware(BoardSettings settings, RemoteSettings? remote, OutputPin led)
    {
        StationSettings own = settings.Station;
        BrokerClient? broker = own.Broker is null ? null : new BrokerClient(own.Broker);
        _node = own.Node;
        _led = led;
        _alarm = new OutputPin(settings.AlarmPin, settings.AlarmActiveLow);
        _heartbeat = new OutputPin(settings.HeartbeatPin, activeLow: false);
        SensorGuard sensor = Sensor.Open(settings, new I2cSensorBus(settings.SdaPin, settings.SclPin), Seed());
        _radio = new WifiRadio(settings.WifiSsid, settings.WifiPassword);
        var wifi = new WifiKeeper(_radio, Seed());
        WifiLink? link = own.Link == LinkKind.Mqtt ? null : new WifiLink(new UdpSocket(own), wifi);
        var station = new Station(own, sensor, link, broker, NativeMac.For(_node.Key), Seed(), remote)
        {
            Image = Image,
        };
        sensor.Node = station.Node;
        _loops = new BoardLoops(station, sensor, wifi, link, this);
    }

    private delegate int Turn(long uptimeMs);

    public string? WifiFault => _radio.Fault;

    private static string Image => FirmwareImages.NameOf(BrokerClient.Image);

    /// <summary>Runs until the board must reboot, and says why. It throws what another thread died of.</summary>
    public string Run()
    {
        Log("RcFirmware, " + Image + " image: node " + _node.Name + " of " + _node.Network);
        Repeat(_loops.Detect, Stagger.DelayMs(_node.Detection.SlotMs, Seed()));
        Repeat(_loops.Connect, delayMs: 0);
        while (_threadError is null)
        {
            int sleepMs = _loops.Supervise(Environment.TickCount64);
            if (_loops.RebootReason is { } reason)
            {
                return reason;
            }

            Thread.Sleep(sleepMs);
        }

        throw _threadError;
    }

    public void SetLed(bool lit) => _led.Set(lit);

    public void SetAlarm(bool active) => _alarm.Set(active);

    public void SetHeartbeat(bool high) => _heartbeat.Set(high);

    public void Log(string line) => Console.WriteLine(line);

    public int CompactHeap() => (int)(long)nanoFramework.Runtime.Native.GC.Run(compactHeap: true);

    // On the ESP32, Random is the hardware generator.
    private static long Seed()
    {
        byte[] bytes = new byte[sizeof(long)];
        new Random().NextBytes(bytes);
        return BitConverter.ToInt64(bytes, 0);
    }

    private void Repeat(Turn turn, int delayMs) => new Thread(() =>
    {
        try
        {
            for (int sleepMs = delayMs; ; sleepMs = turn(Environment.TickCount64))
            {
                if (sleepMs > 0)
                {
                    Thread.Sleep(sleepMs);
                }
            }
        }
        catch (Exception error)
        {
            _threadError = error;
        }
    }).Start();
}
