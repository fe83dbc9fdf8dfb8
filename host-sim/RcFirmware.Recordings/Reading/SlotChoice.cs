using RcFirmware.Core;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings.Slots;

namespace RcFirmware.Recordings.Reading;

/// <summary>Settles the length of a slot, and whether readings are held from one report to the next.</summary>
/// <param name="source">The files, for messages.</param>
internal sealed class SlotChoice(RecordingOptions options, string source, List<string> warnings)
{
    /// <param name="groups">Each holds the tracks that ran at the same time.</param>
    public TimeSpan For(Track[][] groups)
    {
        Track[] tracks = [.. groups.SelectMany(group => group)];
        if (Array.Exists(tracks, track => track.IsHeld))
        {
            return HeldSlot(tracks);
        }

        double[] steps = Steps(tracks);
        TimeSpan step = Pace.Round(steps[steps.Length / 2]);
        if (options.Gap <= (options.Slot ?? step))
        {
            throw new InputException(
                $"--gap must be longer than a slot, which is {Durations.Describe(options.Slot ?? step)}.");
        }

        bool tooFew = step > options.Slot * Pace.Tolerance;
        TimeSpan slot = tooFew ? step : options.Slot ?? step;
        if (options.Hold is null && AreIrregular(groups, step, slot))
        {
            Array.ForEach(tracks, track => track.Hold());
            warnings.Add($"{source}: its readings come at irregular times, so each stands until the next. "
                + "--hold false takes each as one slot.");
            return HeldSlot(tracks);
        }

        if (tooFew)
        {
            warnings.Add($"{source} has a reading every {Durations.Describe(step)}, "
                + $"too few for a slot of {Durations.Describe(options.Slot!.Value)}. "
                + "Each reading is taken as one slot; --hold repeats it instead.");
        }

        return slot;
    }

    // A slot a little unlike the readings' own pace is the user's choice, and no sign of irregular reports.
    private bool AreIrregular(Track[][] groups, TimeSpan step, TimeSpan slot)
    {
        TimeSpan judged = step * Pace.Tolerance < slot ? slot : step;
        Track[] largest = groups.MaxBy(group => group.Sum(track => track.Series.NumberCount))!;
        return !SampledSlots.KeepTime(largest, judged, options);
    }

    private TimeSpan HeldSlot(Track[] tracks) => options.Slot ?? Pace.Round(Steps(tracks)[0]);

    private double[] Steps(Track[] tracks)
    {
        double[] steps = [.. tracks.Select(track => track.StepTicks).OfType<double>().Order()];
        string range = (options.From ?? options.To) is null ? "" : " between --from and --to";
        return steps.Length > 0
            ? steps
            : throw new InputException($"{source} has fewer than two readings of any node{range}. "
                + Timeline.Span(tracks.Select(track => track.Series.Timeline)));
    }
}
