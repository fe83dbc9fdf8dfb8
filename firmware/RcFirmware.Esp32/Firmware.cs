using System;
using System.Threading;
using RcFirmware.Core.Board;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;

namespace RcFirmware.Esp32;

/// <summary>
/// Joins Core's policies to the board's adapters. One thread detects, one keeps Wi-Fi and
/// the broker, and the caller's watches over both and drives the pins.
/// </summary>
internal sealed class Firmware
{
    private const int DetectingThread = 0;
    private const int ConnectingThread = 1;
    private const int Threads = 2;

    private const int OfflinePollMs = 250;
    private const int MeasureHeapEveryMs = 10_000;

    private readonly OutputPin _led;
    private readonly OutputPin _alarm;
    private readonly OutputPin _heartbeat;
    private readonly SensorGuard _sensor;
    private readonly WifiRadio _radio;
    private readonly WifiKeeper _wifi;
    private readonly UdpLink? _link;
    private readonly Station _station;
    private readonly Supervisor _supervisor;
    private readonly SerialLog _sensorLog = new("Sensor");
    private readonly SerialLog _wifiLog = new("Wi-Fi");
    private readonly SerialLog _brokerLog = new("Broker");
    private readonly SerialLog _statusLog = new("Status");
    private long _wifiDueMs;
    private long _heapDueMs;
    private Exception? _death;

    public Firmware(BoardSettings settings, RemoteSettings? remote, OutputPin led)
    {
        StationSettings station = settings.Station;
        BrokerClient? broker = station.Broker is null ? null : new BrokerClient(station.Broker);
        _led = led;
        _alarm = new OutputPin(settings.AlarmPin, settings.AlarmActiveLow);
        _heartbeat = new OutputPin(settings.HeartbeatPin, activeLow: false);
        _sensor = Sensor.Open(settings, new I2cSensorBus(settings.SdaPin, settings.SclPin), Seed());
        _radio = new WifiRadio(settings.WifiSsid, settings.WifiPassword);
        _wifi = new WifiKeeper(_radio, Seed());
        _link = station.Link == LinkKind.Mqtt ? null : new UdpLink(station, _wifi);
        _station = new Station(station, _sensor, _link, broker, NativeMac.For(station.Node.Key), Seed(), remote);
        _station.Image = FirmwareImages.NameOf(BrokerClient.Image);
        _sensor.Node = _station.Node;
        _supervisor = new Supervisor(Threads, station.Node.Id);
    }

    /// <summary>Runs until the board must reboot, and says why. It throws what another thread died of.</summary>
    public string Run()
    {
        NodeSettings node = _station.Node.Settings;
        Console.WriteLine("RcFirmware, " + _station.Image + " image: node " + node.Name + " of " + node.Network);
        Repeat(DetectingThread, Detect, Stagger.DelayMs(node.Detection.SlotMs, Seed()));
        Repeat(ConnectingThread, Connect, delayMs: 0);
        while (_death is null)
        {
            long uptimeMs = Environment.TickCount64;
            if (ReasonToReboot(uptimeMs) is { } reason)
            {
                return reason;
            }

            Show(uptimeMs);
            MeasureHeap(uptimeMs);
            Thread.Sleep(Signals.StepMs);
        }

        throw _death;
    }

    // On the ESP32, Random is the hardware generator.
    private static long Seed()
    {
        byte[] bytes = new byte[sizeof(long)];
        new Random().NextBytes(bytes);
        return BitConverter.ToInt64(bytes, 0);
    }

    private string? ReasonToReboot(long uptimeMs)
    {
        if (_station.WantsRestart)
        {
            return "new settings have come over the air";
        }

        return _wifi.NeedsReboot ? "Wi-Fi has been rejoined many times" : _supervisor.Check(uptimeMs);
    }

    private void Show(long uptimeMs)
    {
        Status status = Signals.StatusOf(_station, _wifi);
        _led.Set(Signals.IsLit(status, uptimeMs));
        _alarm.Set(Signals.IsAlarmed(_station.Node));
        _heartbeat.Set(Signals.IsHeartbeatHigh(uptimeMs));
        _sensorLog.Tell(_sensor.Fault);
        _wifiLog.Tell(_radio.Fault);
        _brokerLog.Tell(_station.Reporter?.Failure);
        _statusLog.Tell(Signals.Describe(status));
    }

    // Only a collection tells what is free. Compacting too keeps room for the longest message.
    private void MeasureHeap(long uptimeMs)
    {
        if (uptimeMs >= _heapDueMs)
        {
            _heapDueMs = uptimeMs + MeasureHeapEveryMs;
            _station.FreeHeap = (int)(long)nanoFramework.Runtime.Native.GC.Run(compactHeap: true);
        }
    }

    private void Detect()
    {
        int waitMs = _station.Poll(Environment.TickCount64);
        if (_link is null)
        {
            Thread.Sleep(waitMs);
        }
        else
        {
            _link.Receive(_station, waitMs);
        }
    }

    private void Connect()
    {
        long uptimeMs = Environment.TickCount64;
        if (uptimeMs >= _wifiDueMs)
        {
            _wifiDueMs = uptimeMs + _wifi.Poll(uptimeMs);
        }

        // Without Wi-Fi the reporter may notice that its connection is lost, but it does not try for another.
        if (_station.Reporter is { } reporter && (_wifi.IsOnline || reporter.IsOnline))
        {
            Thread.Sleep(reporter.Poll(Environment.TickCount64));
        }
        else
        {
            Thread.Sleep(OfflinePollMs);
        }
    }

    private void Repeat(int thread, Action step, int delayMs) => new Thread(() =>
    {
        try
        {
            Thread.Sleep(delayMs);
            while (true)
            {
                _supervisor.Beat(thread);
                step();
            }
        }
        catch (Exception error)
        {
            _death = error;
        }
    }).Start();
}
