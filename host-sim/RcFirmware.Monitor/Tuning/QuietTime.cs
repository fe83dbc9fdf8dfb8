using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.History;

namespace RcFirmware.Monitor.Tuning;

internal enum QuietSource
{
    /// <summary>The latest survey, which stands in until someone chooses periods.</summary>
    Survey,
    Chosen,
    FalseAlarm,
}

/// <param name="Number">That of the quiet period. The survey has none.</param>
/// <param name="Earlier">It is from before the latest survey, and is used only if that is asked for.</param>
/// <param name="Extracts">Empty if the history has no readings of that time to calibrate on.</param>
internal sealed record QuietEntry(
    QuietSource Source, long? Number, Period Period, bool Earlier, long? Alarm, IReadOnlyList<Extract> Extracts)
{
    public bool HasReadings => Extracts.Count > 0;
}

/// <summary>Works out which of a network's readings the next calibration takes for quiet.</summary>
internal sealed class QuietTime(SqliteConnection history, string network, TimeSpan slot, DateTimeOffset now)
{
    // Enough for a node's baseline to settle before the movement that raised the alarm.
    private const int LeadSlots = 400;

    // A change starts before its alarm, and the readings take a while to settle after it.
    private const int MarginSlots = 60;

    // A node's states are stored this often, so for slots as long they serve as well as survey readings.
    private static readonly TimeSpan StateEvery = TimeSpan.FromSeconds(10);

    /// <summary>The period that joins the quiet ones when the alarm is marked false.</summary>
    public Period Around(StoredAlarm alarm) => alarm.During(now).Widen(LeadSlots * slot, MarginSlots * slot);

    /// <summary>The time in which the alarm's cause shows in the readings.</summary>
    public Period Disturbed(StoredAlarm alarm) => alarm.During(now).Widen(MarginSlots * slot, MarginSlots * slot);

    /// <summary>That time, for each alarm that was marked false.</summary>
    public Period[] FalseAlarms() =>
    [
        .. QuietPeriods.Of(history, network).Select(quiet => quiet.Alarm).OfType<long>()
            .Select(number => Disturbed(Alarms.Find(history, number)!)),
    ];

    public List<QuietEntry> Entries()
    {
        Survey? survey = Surveys.Of(history, network).LastOrDefault();
        List<QuietEntry> entries = [.. QuietPeriods.Of(history, network).Select(quiet => Entry(quiet, survey))];
        if (survey is not null && !entries.Any(entry => entry is { Source: QuietSource.Chosen, Earlier: false }))
        {
            Extract[] extracts = Extracts(WithoutRealAlarms(survey.Period));
            entries.Insert(0, new QuietEntry(QuietSource.Survey, null, survey.Period, false, null, extracts));
        }

        return entries;
    }

    /// <summary>In order of time, with no reading twice.</summary>
    public Extract[] ForCalibration(bool includeEarlier) => Extracts(Entries()
        .Where(entry => includeEarlier || !entry.Earlier)
        .SelectMany(entry => entry.Extracts.Select(extract => extract.Period)));

    public Extract[] Extracts(IEnumerable<Period> periods) => [.. Period.Merge(periods).SelectMany(ExtractsOf)];

    private QuietEntry Entry(QuietPeriod quiet, Survey? survey)
    {
        bool earlier = quiet.Period.To <= survey?.Period.From;
        if (quiet.Alarm is long number)
        {
            Period own = Disturbed(Alarms.Find(history, number)!);
            own = own with { To = Period.Earlier(own.To, quiet.Period.To) };
            Extract[] around = Extracts([.. WithoutRealAlarms(quiet.Period), own]);
            return new QuietEntry(QuietSource.FalseAlarm, quiet.Number, quiet.Period, earlier, number, around);
        }

        return new QuietEntry(QuietSource.Chosen, quiet.Number, quiet.Period, earlier, null, Extracts([quiet.Period]));
    }

    // One real event among the quiet readings would lift the threshold above events of its size.
    private IEnumerable<Period> WithoutRealAlarms(Period period) => period.Without(
        Alarms.Latest(history, network, limit: null, period)
            .Where(alarm => alarm.Review != Review.False)
            .Select(Disturbed));

    private IEnumerable<Extract> ExtractsOf(Period period)
    {
        Extract[] slots = Trimmed(ReadingKind.Slot, period);
        if (slot < StateEvery)
        {
            return slots;
        }

        return period.Without(slots.Select(surveyed => surveyed.Period.Widen(slot, slot)))
            .SelectMany(rest => Trimmed(ReadingKind.State, rest))
            .Concat(slots)
            .OrderBy(extract => extract.Period.From);
    }

    private Extract[] Trimmed(ReadingKind kind, Period period) =>
        Readings.First(history, network, kind, period) is { } first
        && Readings.Last(history, network, kind, period) is { } last
            ? [new Extract(kind, new Period(first, last.AddMilliseconds(1)))]
            : [];
}
