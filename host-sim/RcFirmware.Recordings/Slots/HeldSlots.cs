using RcFirmware.Desktop;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Recordings.Slots;

/// <summary>
/// Fills a grid of slots from sensors that report only on change, holding each reading as a live node does.
/// </summary>
internal sealed class HeldSlots
{
    // Silence is usual here. This many times the usual long silence of all together is an outage of the recorder.
    private const int OutageFactor = 20;

    // Home Assistant leaves out the repeats that keep a live reading fresh, and itself marks a lost sensor.
    private static readonly TimeSpan HomeAssistantStaleAfter = TimeSpan.FromDays(1);

    private readonly SlotTable _table;
    private readonly long _slotTicks;
    private readonly RecordingOptions _options;
    private readonly IReadOnlyList<Track> _tracks;
    private readonly TimeSpan _staleAfter;
    private readonly Dictionary<int, HeldReading> _held;
    private readonly HashSet<string> _wentStale = [];
    private long _dueTicks;
    private long _filledTicks;

    /// <param name="tracks">Those that ran at the same time.</param>
    public HeldSlots(SlotTable table, TimeSpan slot, RecordingOptions options, IReadOnlyList<Track> tracks)
    {
        (_table, _slotTicks, _options, _tracks) = (table, slot.Ticks, options, tracks);
        TimeSpan usual = HeldReading.UsualStaleAfter(slot);
        bool omitsRepeats = tracks.Any(track => track.Series.Timeline.Origin == Origin.HomeAssistant);
        _staleAfter = options.Stale
            ?? (omitsRepeats && usual < HomeAssistantStaleAfter ? HomeAssistantStaleAfter : usual);
        _held = tracks.ToDictionary(track => track.Column, _ => new HeldReading(_staleAfter));
    }

    private TimeSpan Slot => TimeSpan.FromTicks(_slotTicks);

    public void Add(List<string> warnings)
    {
        // Reports from before --from count too, since they may still stand.
        IEnumerable<(int Column, Sample Sample)> reports =
            Track.InOrderOfTime(_tracks.Select(track => (track.Column, track.Series.Samples())));
        long outageTicks = _options.Gap?.Ticks ?? Math.Max(
            (_options.Stale ?? HeldReading.UsualStaleAfter(Slot)).Ticks,
            Math.Max(
                _options.GapFor(Slot).Ticks,
                OutageFactor * Pace.LongStepTicks(reports.Select(report => report.Sample.Ticks))));
        long reportedTicks = 0;
        foreach ((int column, Sample sample) in reports)
        {
            if (sample.Ticks - reportedTicks > outageTicks)
            {
                FillUntil(reportedTicks + (_slotTicks / 2));
                (_dueTicks, _filledTicks) = (sample.Ticks, 0);
            }

            FillUntil(sample.Ticks - (_slotTicks / 2));
            _held[column].Set(TimeSpan.FromTicks(sample.Ticks) - sample.Age, sample.Value, sample.Freshness);
            reportedTicks = sample.Ticks;
        }

        FillUntil(reportedTicks + (_slotTicks / 2));
        if (_wentStale.Count > 0)
        {
            warnings.Add($"{_tracks[0].Series.Timeline.Path}: "
                + $"{Names.List(_wentStale)} fell silent for over {Durations.Describe(_staleAfter)}, "
                + "and had no reading until the next report. If that is usual, give a longer --stale.");
        }
    }

    private void FillUntil(long endTicks)
    {
        for (; _dueTicks > 0 && _dueTicks <= endTicks; _dueTicks += _slotTicks)
        {
            var now = TimeSpan.FromTicks(_dueTicks);
            bool asked = !(_dueTicks < _options.From?.Ticks || _dueTicks >= _options.To?.Ticks);

            // A stale sensor's node runs on. When all are unavailable, it is the recorder that has stopped.
            if (asked && _held.Values.Any(reading => reading.IsStale(now) || !double.IsNaN(reading.At(now))))
            {
                Fill(now);
            }
        }
    }

    private void Fill(TimeSpan now)
    {
        int slot = _table.Add(now.Ticks, afterGap: now.Ticks - _filledTicks > _options.GapFor(Slot).Ticks);
        _filledTicks = now.Ticks;
        foreach (Track track in _tracks)
        {
            (_table.Readings[track.Column][slot], _table.Freshness[track.Column][slot]) = _held[track.Column].Take(now);
            if (_held[track.Column].IsStale(now))
            {
                _wentStale.Add(track.Series.Name);
            }
        }
    }
}
