using RcFirmware.Core.Hosting;

namespace RcFirmware.Core.Board;

/// <summary>A board's pins and serial port. Each is written only when it has something new to show.</summary>
internal sealed class Indicators(Station station, SensorGuard sensor, WifiKeeper wifi, IBoardHardware hardware)
{
    private Status _status;
    private bool _isLit;
    private bool _isAlarmed;
    private bool _isHeartbeatHigh;

    // What was last said of each subject, or null.
    private string? _sensorFault;
    private string? _wifiFault;
    private string? _brokerFailure;
    private string? _refusedTopic;

    public void SetPins(long uptimeMs)
    {
        if (Signals.IsAlarmed(station.Node) != _isAlarmed)
        {
            hardware.SetAlarm(_isAlarmed = !_isAlarmed);
        }

        if (Signals.IsLit(_status, uptimeMs) != _isLit)
        {
            hardware.SetLed(_isLit = !_isLit);
        }

        if (Signals.IsHeartbeatHigh(uptimeMs) != _isHeartbeatHigh)
        {
            hardware.SetHeartbeat(_isHeartbeatHigh = !_isHeartbeatHigh);
        }
    }

    public void ReviewStatus()
    {
        _sensorFault = Tell("Sensor: ", sensor.Fault, _sensorFault);
        _wifiFault = Tell("Wi-Fi: ", hardware.WifiFault, _wifiFault);
        if (station.Reporter is { } reporter)
        {
            _brokerFailure = Tell("Broker: ", reporter.Failure, _brokerFailure);
            _refusedTopic = Tell("Broker: it does not let this board read ", reporter.RefusedTopic, _refusedTopic);
        }

        Status status = Signals.StatusOf(station, wifi);
        if (status != _status)
        {
            _status = status;
            hardware.Log("Status: " + Signals.Describe(status));
        }
    }

    private string? Tell(string subject, string? news, string? said)
    {
        if (news is not null && news != said)
        {
            hardware.Log(subject + news);
        }

        return news;
    }
}
