using System;
using System.Threading;
using RcFirmware.Core.Board;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

/// <summary>Joins Core's policies to the board's adapters, and gives each loop a thread.</summary>
internal sealed class Firmware
{
    private readonly BoardSettings _settings;
    private readonly SensorGuard _sensor;
    private readonly WifiKeeper _wifi;
    private readonly UdpLink? _link;
    private readonly Station _station;
    private readonly Supervisor _supervisor;
    private string? _sensorFault;
    private string? _brokerFault;
    private Status _status;

    public Firmware(BoardSettings settings, byte[]? authority)
    {
        StationSettings station = settings.Station;
        M2MqttClient? broker = station.Broker is null ? null : new M2MqttClient(station.Broker, authority);
        NativeMac? mac = station.Node.Key is null ? null : new NativeMac(station.Node.Key);
        _settings = settings;
        _sensor = new SensorGuard(settings, new Bmx280Chip(settings), Seed());
        _wifi = new WifiKeeper(new WifiRadio(settings), Seed());
        _link = station.Link == LinkKind.Mqtt ? null : new UdpLink(station);
        _station = new Station(station, _sensor, _link, broker, mac, Seed());
        _sensor.Node = _station.Node;
        _supervisor = new Supervisor(broker is null ? 2 : 3, station.Node.Id);
    }

    /// <summary>Runs until the board must reboot, and says why.</summary>
    public string Run()
    {
        var led = new OutputPin(_settings.LedPin, _settings.LedActiveLow);
        var alarm = new OutputPin(_settings.AlarmPin, _settings.AlarmActiveLow);
        Console.WriteLine("RcFirmware: node " + _station.Node.Settings.Name + " of network " + _station.Node.Settings.Network);
        Repeat(0, Detect);
        Repeat(1, () => Thread.Sleep(_wifi.Poll(Environment.TickCount64)));
        if (_station.Reporter is { } reporter)
        {
            Repeat(2, () => Thread.Sleep(reporter.Poll(Environment.TickCount64)));
        }

        while (!_wifi.NeedsReboot)
        {
            long uptimeMs = Environment.TickCount64;
            if (_supervisor.Check(uptimeMs) is { } reason)
            {
                return reason;
            }

            Status status = Signals.StatusOf(_station, _wifi);
            led.Set(Signals.IsLit(status, uptimeMs));
            alarm.Set(Signals.IsAlarmed(_station.Node));
            LogNews(status);
            Thread.Sleep(Signals.StepMs);
        }

        return "Wi-Fi has been rejoined many times";
    }

    // On the ESP32, Random is the hardware generator.
    private static long Seed()
    {
        byte[] bytes = new byte[sizeof(long)];
        new Random().NextBytes(bytes);
        return BitConverter.ToInt64(bytes, 0);
    }

    private static string? LogFault(string part, string? known, string? fault)
    {
        if (fault is not null && fault != known)
        {
            Console.WriteLine(part + fault);
        }

        return fault;
    }

    private void LogNews(Status status)
    {
        _sensorFault = LogFault("Sensor: ", _sensorFault, _sensor.Fault);
        _brokerFault = LogFault("Broker: ", _brokerFault, _station.Reporter?.Failure);
        if (status != _status)
        {
            _status = status;
            Console.WriteLine("Status: " + "-|ok|bad settings|sensor fault|no Wi-Fi|no broker|alone, or id taken".Split('|')[(int)status]);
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

    private void Repeat(int thread, Action step) => new Thread(() =>
    {
        try
        {
            while (true)
            {
                _supervisor.Beat(thread);
                step();
            }
        }
        catch (Exception error)
        {
            Console.WriteLine("A thread died: " + error.ToString());
        }
    }).Start();
}
