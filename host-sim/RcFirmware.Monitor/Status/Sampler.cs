using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

/// <summary>Turns one node's messages into the readings that the history keeps.</summary>
internal sealed class Sampler
{
    // A node's clock may run this much slower than the monitor's.
    private const double ClockTolerance = 1.001;
    private static readonly TimeSpan StateEvery = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan DetailEvery = TimeSpan.FromMilliseconds(450);
    private static readonly TimeSpan LongestDelay = TimeSpan.FromSeconds(45);

    private DateTimeOffset _lastState;
    private DateTimeOffset _lastDetail;
    private bool _alarmed;
    private (double? Evidence, double? Lone) _peaks;
    private (long Slot, DateTimeOffset Time)? _lastSlot;

    /// <summary>
    /// Null if it is too soon for another. The evidence is the peak since the last, so no crossing is lost.
    /// </summary>
    public StoredReading? Take(StateMessage message, DateTimeOffset now)
    {
        NodeState state = message.State;
        double? threshold = state is { Statistic: < 0, LowerThreshold: double lower } ? -lower : state.Threshold;
        _peaks = (
            Larger(_peaks.Evidence, Percent(state.Statistic, threshold)),
            Larger(_peaks.Lone, Percent(state.LoneStatistic, state.LoneThreshold)));

        // The first state of an alarm lasts too, however brief the alarm.
        bool lasting = (now - _lastState).Duration() >= StateEvery || (state.Alarm && !_alarmed);
        _alarmed = state.Alarm;
        if (!lasting && (now - _lastDetail).Duration() < DetailEvery)
        {
            return null;
        }

        ReadingKind kind = lasting ? ReadingKind.State : ReadingKind.Detail;
        var reading = new StoredReading(message.Network, message.Node, kind, now, state.Reading)
        {
            All = state.Readings ?? Quantities.Only(state.Quantity, state.Reading),
            Evidence = _peaks.Evidence,
            Lone = _peaks.Lone,
            Estimate = state.Estimate,
        };
        (_lastState, _lastDetail, _peaks) = (lasting ? now : _lastState, now, default);
        return reading;
    }

    /// <summary>Null for a slot in which the sensor gave nothing.</summary>
    public StoredReading? Take(SurveyMessage survey, DateTimeOffset now)
    {
        TimeSpan? afterLast = AfterLast(survey);
        DateTimeOffset time = TimeOfSlot(afterLast, now);
        _lastSlot = survey.Slot is long slot ? (slot, time) : null;
        Quantities all = survey.Readings ?? Quantities.Only(survey.Quantity, survey.Reading);
        var reading = new StoredReading(survey.Network, survey.Node, ReadingKind.Slot, time, survey.Reading);
        return survey.Reading is null && all == Quantities.None
            ? null
            : reading with { All = all, AfterLast = afterLast };
    }

    private static double? Larger(double? earlier, double? later) =>
        Math.Abs(later ?? 0) < Math.Abs(earlier ?? 0) ? earlier : later;

    private static double? Percent(double? statistic, double? threshold) =>
        threshold > 0 && 100 * statistic / threshold is double percent && double.IsFinite(percent)
            ? Math.Round(percent, 1)
            : null;

    private TimeSpan? AfterLast(SurveyMessage survey)
    {
        double seconds = ((double?)survey.Slot - _lastSlot?.Slot) * survey.SlotSeconds ?? 0;
        return seconds is > 0 and < TimeSpan.SecondsPerDay ? TimeSpan.FromSeconds(seconds) : null;
    }

    // After a stall, readings arrive in a burst. Each is put back in its own slot, or a calibration would see
    // a hole and then a crowd.
    private DateTimeOffset TimeOfSlot(TimeSpan? afterLast, DateTimeOffset now) =>
        _lastSlot?.Time + (afterLast * ClockTolerance) is { } due && due < now && now - due < LongestDelay ? due : now;
}
