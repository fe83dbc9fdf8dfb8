using RcFirmware.Desktop.Text;

namespace RcFirmware.Recordings.Slots;

/// <summary>
/// Home Assistant keeps only hourly averages of older days, and exports them as if they were states.
/// Held, they would make stairs that no sensor ever reported.
/// </summary>
internal static class HourlyAverages
{
    // An export's first row is often on the hour by itself.
    private const int LeastHours = 3;

    public static void LeaveOut(List<Series> file, RecordingOptions options, List<string> warnings)
    {
        if (file[0].Timeline.Origin != Origin.HomeAssistant || options.Slot >= TimeSpan.FromHours(1))
        {
            return;
        }

        (Series Series, Sample[] Hours)[] averaged =
        [
            .. file.Select(series => (series, Hours: series.Samples().TakeWhile(IsOnTheHour).ToArray()))
                .Where(each => each.Hours.Length >= LeastHours),
        ];
        if (averaged.Length == 0)
        {
            return;
        }

        string path = file[0].Timeline.Path;
        if (!file.Exists(series => series.InRange(options).Any(sample => !IsOnTheHour(sample))))
        {
            warnings.Add(
                $"{path} holds only Home Assistant's hourly averages, which are smoother than live readings. "
                + "Export the last few days instead.");
            return;
        }

        Array.ForEach(averaged, each => each.Series.UsableFromTicks = each.Hours[^1].Ticks + 1);
        var last = new DateTime(averaged.Max(each => each.Hours[^1].Ticks));
        warnings.Add($"{path}: the rows up to {Durations.Iso(last)} are Home Assistant's hourly averages, "
            + "not readings, and are left out "
            + $"({Names.List(averaged.Select(each => each.Series.Name).Distinct())}).");
    }

    private static bool IsOnTheHour(Sample sample) => sample.Ticks % TimeSpan.TicksPerHour == 0;
}
