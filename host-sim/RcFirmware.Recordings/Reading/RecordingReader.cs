using RcFirmware.Core;
using RcFirmware.Desktop.Messages;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Slots;

namespace RcFirmware.Recordings.Reading;

/// <summary>
/// Reads recordings as people have them. What it skips or assumes it reports, and what is ambiguous it refuses.
/// </summary>
public sealed class RecordingReader
{
    // Fewer repeats than this are what any broker makes, and change nothing.
    private const double NotableRepeatShare = 0.02;

    private readonly RecordingOptions _options;
    private readonly string _source;
    private readonly List<string> _warnings = [];

    private RecordingReader(RecordingOptions options, string source) => (_options, _source) = (options, source);

    /// <summary>
    /// Files with the same nodes are separate stretches; files with different nodes are laid side by side.
    /// </summary>
    /// <exception cref="InputException">Names the file, the line and the cause.</exception>
    public static Recording Read(IReadOnlyList<string> paths, RecordingOptions options)
    {
        if (options.From >= options.To)
        {
            throw new InputException("--from must be earlier than --to.");
        }

        if (options.ValueColumns.Distinct(StringComparer.OrdinalIgnoreCase).Count() < options.ValueColumns.Count)
        {
            throw new InputException("--value-column names a quantity twice.");
        }

        string[] distinct = [.. paths.DistinctBy(path => path.Length > 0 ? Path.GetFullPath(path) : path)];
        return new RecordingReader(options, Names.List(paths)).Read(distinct);
    }

    /// <summary>Reads a time as a user would type it: year first, or Unix seconds. Null if it is neither.</summary>
    public static DateTime? ParseTime(string text, TimeZoneInfo? zone)
    {
        if (uint.TryParse(text, out uint unixSeconds) && UnixTime.LooksLikeOne(text))
        {
            return DateTime.UnixEpoch.AddSeconds(unixSeconds);
        }

        bool yearFirst = text.Length > 4 && !text.AsSpan(0, 4).ContainsAnyExceptInRange('0', '9');
        return yearFirst && new WrittenTimes(DateOrder.YearFirst, zone).TicksOf(text) is long ticks
            ? new DateTime(ticks, DateTimeKind.Utc)
            : null;
    }

    private Recording Read(string[] paths)
    {
        List<List<Series>> files =
            [.. paths.Select(path => RecordingFile.Read(path, _options, alone: paths.Length == 1, _warnings))];
        FileGroups.NameNodesAfterFiles(files);
        Series[] all = [.. files.SelectMany(file => file)];
        Array.ForEach(all, series => series.Name = Accents.Compose(series.Name));
        string[] nodes = NodeChoice.Among(all, _options, _source, _warnings);
        IReadOnlyList<string> quantities =
            Names.Regroup(_options.ValueColumns, [.. all.Select(series => series.Column)]);
        int NodeOf(Series series) =>
            Array.FindIndex(nodes, node => node.Equals(series.Name, StringComparison.OrdinalIgnoreCase));
        files.ForEach(file => file.RemoveAll(series => NodeOf(series) < 0));
        files.RemoveAll(file => file.Count == 0);
        files.ForEach(Check);

        Dictionary<Series, Track> tracks = files.SelectMany(file => file)
            .ToDictionary(
                series => series,
                series => new Track((series.Quantity * nodes.Length) + NodeOf(series), series, _options));
        RequireEach(quantities, tracks.Keys);
        Track[][] groups =
            [.. FileGroups.Gather(files, _warnings).Select(group => group.Select(series => tracks[series]).ToArray())];
        TimeSpan slot = new SlotChoice(_options, _source, _warnings).For(groups);
        var table = new SlotTable(Math.Max(1, quantities.Count) * nodes.Length);
        Array.ForEach(groups, group => Fill(table, slot, group));
        WarnOfSparseNodes(tracks.Values, table, severalQuantities: quantities.Count > 1);
        return new Recording(nodes, quantities, slot, table, [.. _warnings.Distinct()]);
    }

    private void Check(List<Series> file)
    {
        Timeline timeline = file[0].Timeline;
        if (file.GroupBy(series => series.Identity).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InputException(
                $"{timeline.Path} has more than one column '{twice.First().Name}'. Give each its own name.");
        }

        bool lengthsOfTime = _options.From?.Year == DateTime.UnixEpoch.Year
            || _options.To?.Year == DateTime.UnixEpoch.Year;
        if (!timeline.IsUndated && lengthsOfTime && _options.From != DateTime.UnixEpoch)
        {
            throw new InputException(
                $"{timeline.Path} has dates, so --from and --to take a date and time, not a length of time. "
                + Timeline.Span([timeline]));
        }

        string[] unset = [.. file.Where(series => series.Timeline.IsUndated).Select(series => series.Name).Distinct()];
        if (unset.Length > 0 && file.Exists(series => !series.Timeline.IsUndated))
        {
            _warnings.Add($"{timeline.Path}: the clock of {Names.List(unset)} is not set, so its readings are "
                + "apart from the others', and one event may give two alarms. Leave it out with --columns.");
        }

        file.ForEach(series => series.ReportUnread(_warnings));
        _warnings.AddRange(file.Select(series => series.Timeline.ClockWarning).OfType<string>().Take(1));
        _warnings.AddRange(file.ConvertAll(series => series.ConflictWarning()).OfType<string>().Take(1));
        file.Select(series => series.Timeline).Distinct().ToList().ForEach(times => times.RefuseRestart());
        HourlyAverages.LeaveOut(file, _options, _warnings);
    }

    private void RequireEach(IReadOnlyList<string> quantities, IEnumerable<Series> all)
    {
        IEnumerable<string> lacking =
            quantities.Where((_, place) => !all.Any(series => series.Quantity == place && series.NumberCount > 0));
        if (lacking.FirstOrDefault() is string quantity)
        {
            throw new InputException($"{_source} has no readings of '{quantity}' from any node that is read.");
        }
    }

    private void Fill(SlotTable table, TimeSpan slot, Track[] tracks)
    {
        if (tracks.Any(track => track.IsHeld))
        {
            new HeldSlots(table, slot, _options, tracks).Add(_warnings);
            return;
        }

        new SampledSlots(table, slot, _options).Add(tracks);
        string[] repeating =
        [
            .. tracks.Where(track => track.Repeats.Share > NotableRepeatShare)
                .Select(track => track.Series.Name)
                .Distinct(),
        ];
        if (repeating.Length > 0)
        {
            _warnings.Add($"{tracks[0].Series.Timeline.Path}: "
                + $"some readings of {Names.List(repeating)} come again within moments. "
                + "Each such burst counts once, with its last value.");
        }
    }

    private void WarnOfSparseNodes(IEnumerable<Track> tracks, SlotTable table, bool severalQuantities)
    {
        int slots = table.Ticks.Count;
        if (slots == 0)
        {
            throw new InputException($"{_source} has no readings in the time asked for.");
        }

        // A node need not measure every quantity.
        bool Measures(Track track) => !severalQuantities || track.Series.NumberCount > 0;
        int Empty(Track track) =>
            Enumerable.Range(0, slots).Count(slot => double.IsNaN(table.Readings[track.Column][slot]));
        Track[] sparse = [.. tracks.Where(track => Measures(track) && Empty(track) > slots / 4)];
        if (sparse.Length > 0)
        {
            string advice = sparse[0].IsHeld ? "" : " If rows are written only on change, give --hold.";
            _warnings.Add(
                $"{_source}: over a quarter of the slots have no reading of "
                + $"{Names.List(sparse.Select(track => track.Series.Name).Distinct())}.{advice}");
        }
    }
}
