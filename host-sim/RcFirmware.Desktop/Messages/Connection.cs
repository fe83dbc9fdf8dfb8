namespace RcFirmware.Desktop.Messages;

/// <summary>
/// Whether one device or gateway is there. A device that sleeps says "offline" just as one that fails does.
/// But it has only just connected, made its report and gone.
/// </summary>
/// <param name="maySleep">The topic is a last will, which only says that the connection has ended.</param>
/// <param name="repeatsReports">It is a gateway's, which publishes what it remembers when it starts.</param>
internal sealed class Connection(string topic, bool maySleep, bool repeatsReports)
{
    // More in one visit than this are a sign of sleep only once the visits have come round.
    private const int MostReportsOfAVisit = 3;

    // A broker may take a minute or two to notice that a device has gone.
    private static readonly TimeSpan LongestVisit = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan StartUpTime = TimeSpan.FromSeconds(30);

    private State _state = State.Unknown;
    private State _stateBeforeVisit;
    private bool? _lastSaid;
    private TimeSpan? _connectedAt;
    private bool _lastVisitWasShort;
    private string? _countedTopic;
    private int _reports;

    private enum State
    {
        Unknown,
        Online,
        Asleep,
        Offline,
    }

    public string Topic => topic;

    public bool IsOffline => _state == State.Offline;

    /// <summary>How often it has been seen to start.</summary>
    public int Starts { get; private set; }

    /// <summary>Whether a message at this time may be one that the gateway remembered.</summary>
    public bool IsStartingUp(TimeSpan time) => repeatsReports && time - _connectedAt <= StartUpTime;

    public void Take(bool online, SensorMessage message)
    {
        // The broker repeats what it retains at every connection.
        if (message.Retained && online == _lastSaid)
        {
            return;
        }

        _lastSaid = online;
        if (online)
        {
            Connect(message.Retained ? null : message.Time);
        }
        else if (_state is State.Unknown or State.Online)
        {
            Disconnect(message.Time);
        }
    }

    /// <summary>A new report has come this way, whatever was said.</summary>
    public void NoteReport(SensorMessage message)
    {
        if (_state != State.Online)
        {
            Connect(repeatsReports ? null : message.Time);
        }

        // A device may have a topic for each quantity.
        _countedTopic ??= message.Topic;
        _reports += message.Topic == _countedTopic ? 1 : 0;
    }

    private void Connect(TimeSpan? time)
    {
        (_stateBeforeVisit, _state) = (_state, State.Online);
        (_connectedAt, _countedTopic, _reports) = (time, null, 0);
        Starts += time is null ? 0 : 1;
    }

    private void Disconnect(TimeSpan time)
    {
        bool isShort = maySleep && time - _connectedAt <= LongestVisit;
        bool sleeps = _reports == 0
            ? _stateBeforeVisit == State.Asleep
            : _reports <= MostReportsOfAVisit || _lastVisitWasShort;
        _state = isShort && sleeps ? State.Asleep : State.Offline;
        _lastVisitWasShort = isShort;
    }
}
