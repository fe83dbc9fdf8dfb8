using RcFirmware.Core;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings.Slots;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Reading;

/// <summary>Reads recordings as people have them. What it skips or assumes it reports, and what is ambiguous it refuses.</summary>
public static class RecordingReader
{
    /// <summary>Files with the same nodes are separate stretches; files with different nodes are laid side by side.</summary>
    /// <exception cref="InputException">Names the file, the line and the cause.</exception>
    public static Recording Read(IReadOnlyList<string> paths, RecordingOptions options)
    {
        if (options.From >= options.To)
        {
            throw new InputException("--from must be earlier than --to.");
        }

        List<string> warnings = [];
        List<List<Series>> files = [.. paths.DistinctBy(path => path.Length > 0 ? Path.GetFullPath(path) : path).Select(path => SeriesReader.Read(path, options, warnings))];
        string source = Names.List(paths);
        FileGroups.NameNodesAfterFiles(files);
        string[] nodes = ChooseNodes(files, options, source, warnings);
        files.ForEach(file => file.RemoveAll(series => IndexOf(nodes, series) < 0));
        files.RemoveAll(file => file.Count == 0);
        files.ForEach(file => Check(file, options, warnings));

        TimeSpan slot = ChooseSlot([.. files.SelectMany(file => file)], options, source, warnings);
        var table = new SlotTable(nodes.Length);
        foreach (List<Series> group in FileGroups.Gather(files, warnings))
        {
            new SlotBuilder(table, slot, options).Add([.. group.Select(series => (IndexOf(nodes, series), series))]);
        }

        WarnOfSparseNodes(nodes, table, source, warnings);
        return new Recording(nodes, slot, table, [.. warnings.Distinct()]);
    }

    /// <summary>Reads a time as a user would type it: year first, or Unix seconds. Null if it is neither.</summary>
    public static DateTime? ParseTime(string text, TimeZoneInfo zone)
    {
        if (uint.TryParse(text, out uint unixSeconds) && NumericTimes.LooksLikeUnixTime(text))
        {
            return DateTime.UnixEpoch.AddSeconds(unixSeconds);
        }

        bool yearFirst = text.Length > 4 && !text.AsSpan(0, 4).ContainsAnyExceptInRange('0', '9');
        return yearFirst && new WrittenTimes(dayFirst: false, zone).TicksOf(text) is long ticks ? new DateTime(ticks, DateTimeKind.Utc) : null;
    }

    private static int IndexOf(string[] nodes, Series series) =>
        Array.FindIndex(nodes, node => node.Equals(series.Name, StringComparison.OrdinalIgnoreCase));

    private static string[] ChooseNodes(List<List<Series>> files, RecordingOptions options, string source, List<string> warnings)
    {
        Series[] all = [.. files.SelectMany(file => file)];
        string[] names = [.. all.Select(series => series.Name).Distinct(StringComparer.OrdinalIgnoreCase)];
        string[] nodes;

        // One name in --columns may have picked the column to read from every file or node, not a node.
        if (options.Columns.Count > 0 && !(options.Columns is [string only] && all.All(series => Names.Matches([series.Column], only).Length > 0)))
        {
            nodes = [.. options.Columns.Select(name => names[Names.Find(names, name, source, "column or node")]).Distinct()];
        }
        else
        {
            // By name, so that the order of rows, columns and files makes no difference.
            nodes = [.. names.Where(name => options.Columns.Count > 0 || all.Any(series => series.IsNumeric && IndexOf([name], series) == 0))
                .OrderBy(name => name.TrimEnd("0123456789".ToCharArray()), StringComparer.OrdinalIgnoreCase)
                .ThenBy(name => name.Length).ThenBy(name => name, StringComparer.OrdinalIgnoreCase)];
            if (nodes.Length > 0 && nodes.Length < names.Length)
            {
                warnings.Add($"{source}: left out, for want of numbers: {Names.List(names.Except(nodes))}.");
            }
        }

        return nodes.Length switch
        {
            0 => throw new InputException($"{source} has no column of numbers to read."),
            > RecordingLimits.Nodes => throw new InputException(
                $"{source} has {nodes.Length} nodes; the limit is {RecordingLimits.Nodes}. Choose among them with --columns."),
            _ => nodes,
        };
    }

    private static void Check(List<Series> file, RecordingOptions options, List<string> warnings)
    {
        if (file.CountBy(series => series.Name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(name => name.Value > 1).Key is string twice)
        {
            throw new InputException($"{file[0].Timeline.Path} has more than one column '{twice}'. Give each its own name.");
        }

        Timeline timeline = file[0].Timeline;
        if (!timeline.IsUndated && (options.From?.Year == DateTime.UnixEpoch.Year || options.To?.Year == DateTime.UnixEpoch.Year) && options.From != DateTime.UnixEpoch)
        {
            throw new InputException($"{timeline.Path} has dates, so --from and --to take a date and time, not a length of time. "
                + $"Its rows run from {Durations.Iso(new DateTime(timeline.FirstTicks))} to {Durations.Iso(new DateTime(timeline.LastTicks))}.");
        }

        file.ForEach(series => series.BadCells.Report(series.NumberCount, "cells", warnings));
        warnings.AddRange(file.Select(series => series.Timeline.ClockWarning).OfType<string>().Take(1));
        warnings.AddRange(file.ConvertAll(series => series.ConflictWarning()).OfType<string>().Take(1));
        file.Select(series => series.Timeline).Distinct().ToList().ForEach(times => times.RefuseRestart());
    }

    private static TimeSpan ChooseSlot(Series[] all, RecordingOptions options, string source, List<string> warnings)
    {
        double[] steps = [.. all.Select(series => Pace.StepTicks(SlotBuilder.InRange(series, options), series.IsHeld)).OfType<double>().Order()];
        if (steps.Length == 0)
        {
            (long first, long last) = (all.Min(series => series.Timeline.FirstTicks), all.Max(series => series.Timeline.LastTicks));
            throw new InputException($"{source} has fewer than two readings of any node{((options.From ?? options.To) is null ? "" : " between --from and --to")}. "
                + $"Its rows run from {Durations.Iso(new DateTime(first))} to {Durations.Iso(new DateTime(last))}.");
        }

        bool held = all.Any(series => series.IsHeld);
        TimeSpan step = Pace.Round(steps[held ? 0 : steps.Length / 2]);
        if (options.Gap <= (options.Slot ?? step) && !held)
        {
            throw new InputException($"--gap must be longer than a slot, which is {Durations.Describe(options.Slot ?? step)}.");
        }

        if (options.Slot is not TimeSpan slot || held || step <= slot * Pace.Tolerance)
        {
            return options.Slot ?? step;
        }

        warnings.Add($"{source} has a reading every {Durations.Describe(step)}, too few for a slot of {Durations.Describe(slot)}. "
            + "Each reading is taken as one slot; --hold repeats it instead.");
        return step;
    }

    private static void WarnOfSparseNodes(string[] nodes, SlotTable table, string source, List<string> warnings)
    {
        int slots = table.Ticks.Count;
        if (slots == 0)
        {
            throw new InputException($"{source} has no readings in the time asked for.");
        }

        string[] sparse = [.. nodes.Where((_, node) => Enumerable.Range(0, slots).Count(slot => double.IsNaN(table.Readings[node][slot])) > slots / 4)];
        if (sparse.Length > 0)
        {
            warnings.Add($"{source}: over a quarter of the slots have no reading of {Names.List(sparse)}. If rows are written only on change, give --hold.");
        }
    }
}
