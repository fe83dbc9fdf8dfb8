using RcFirmware.Desktop.Messages;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>
/// Gives each message of a capture its time. Where lines have none of their own, the devices' clocks must serve, and
/// the order of the lines shows which of those are wrong.
/// </summary>
internal sealed class CaptureClock(RecordingOptions options)
{
    private const int FirstYearOfASetClock = 2001;
    private const int LeastStepsBack = 5;

    private static readonly TimeSpan NotableStepBack = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan FurthestZone = TimeSpan.FromHours(14);

    private readonly WrittenTimes _written = new(options.DateOrder ?? DateOrder.DayFirst, options.TimeZone);
    private readonly HashSet<string> _unset = [];
    private readonly Dictionary<(string Behind, string Ahead), (int Count, TimeSpan Step)> _stepsBack = [];
    private (string Topic, long Ticks)? _lastSet;
    private long _ticks;

    /// <summary>The time of the latest message, as written. One with none takes that of the message before.</summary>
    public string Text { get; private set; } = "";

    /// <summary>Some device's clock is set, so those that are not can be passed over.</summary>
    public bool HasSetClock { get; set; }

    public SensorMessage Stamp(Message message, MessageTime time)
    {
        long? ticks = TicksOf(time.Text);
        bool isOwnDate = !time.IsArrival && ticks is not null && Cell.KindOf(time.Text) != CellKind.Clock;
        bool isUnset = isOwnDate && new DateTime(ticks!.Value).Year < FirstYearOfASetClock;
        if (isUnset && HasSetClock)
        {
            _unset.Add(message.Topic);
        }
        else if (time.Text.Length > 0)
        {
            (Text, _ticks) = (time.Text, ticks ?? _ticks);
        }

        if (isOwnDate && !isUnset)
        {
            CompareWithLast(message.Topic, _ticks);
        }

        return new SensorMessage(message.Topic, message.Payload, message.IsRetained)
        {
            Time = TimeSpan.FromTicks(_ticks),
            Date = time.IsArrival && ticks > DateTime.UnixEpoch.Ticks ? EarliestDate(time.Text, ticks.Value) : null,
        };
    }

    /// <summary>Names the devices whose clocks are wrong.</summary>
    public IEnumerable<string> Warnings(string path)
    {
        if (_unset.Count > 0)
        {
            yield return $"{path}: the clock of {Names.List(_unset)} is not set, "
                + $"so its messages take the time of the line before. {MessageFile.HowToCapture}";
        }

        foreach (var (pair, (_, step)) in _stepsBack.Where(entry => entry.Value.Count >= LeastStepsBack).Take(3))
        {
            yield return $"{path}: the clock of {pair.Behind} is about {Durations.Describe(step)} behind that of "
                + $"{pair.Ahead}, so one event may give two alarms. {MessageFile.HowToCapture}";
        }
    }

    private void CompareWithLast(string topic, long ticks)
    {
        if (_lastSet is var (other, last) && other != topic && last - ticks > NotableStepBack.Ticks)
        {
            int count = _stepsBack.GetValueOrDefault((topic, other)).Count + 1;
            _stepsBack[(topic, other)] = (count, TimeSpan.FromTicks(last - ticks));
        }

        (_lastSet, HasSetClock) = ((topic, ticks), true);
    }

    private long? TicksOf(string text)
    {
        if (NumberFormat.Plain(text) is double number)
        {
            return UnixTime.UnitSeconds(number) is double unit ? UnixTime.TicksOf(number * unit) : null;
        }

        long? ticks = text.Length == 0 ? null : _written.TicksOf(text) ?? _written.TicksOfClock(text, firstDay: null);
        return ticks >= 0 && ticks <= DateTime.MaxValue.Ticks ? ticks : null;
    }

    // A time in an unknown zone must not make a new report look old.
    private DateTimeOffset EarliestDate(string text, long ticks)
    {
        bool isExact = options.TimeZone is not null || TimeSpelling.Of(text) is not { Zone: "" };
        return new DateTimeOffset(ticks, TimeSpan.Zero) - (isExact ? TimeSpan.Zero : FurthestZone);
    }
}
