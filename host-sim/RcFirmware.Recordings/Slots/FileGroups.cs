namespace RcFirmware.Recordings.Slots;

/// <summary>
/// Tells files that are different nodes at one time from files that are the same nodes at different times.
/// </summary>
internal static class FileGroups
{
    /// <summary>
    /// Files of one node each, all called the same and made at the same time, take their file's name.
    /// </summary>
    public static void NameNodesAfterFiles(List<List<Series>> files)
    {
        bool oneNodeEach = files.TrueForAll(file => file.DistinctBy(series => series.Name).Count() == 1);
        if (!oneNodeEach
            || !Pairs(files).Any(pair => ShareANode(pair.First, pair.Second) && Overlap(pair.First, pair.Second)))
        {
            return;
        }

        string[] paths = [.. files.Select(file => Path.GetFullPath(file[0].Timeline.Path))];
        string[] names = [.. paths.Select(path => Path.GetFileNameWithoutExtension(path))];
        bool repeated = names.Distinct(StringComparer.OrdinalIgnoreCase).Count() < names.Length;
        for (int index = 0; index < files.Count; index++)
        {
            string name = repeated
                ? $"{Path.GetFileName(Path.GetDirectoryName(paths[index]))}.{names[index]}"
                : names[index];
            files[index].ForEach(series => series.Name = name);
        }
    }

    /// <summary>Each group holds the series that ran together. The earliest is first.</summary>
    public static List<List<Series>> Gather(List<List<Series>> files, List<string> warnings)
    {
        List<List<Series>> groups = [];
        foreach (List<Series> file in files.OrderBy(FirstTicks))
        {
            if (groups.Find(group => !ShareANode(group, file) && Overlap(group, file)) is { } together)
            {
                together.AddRange(file);
                continue;
            }

            if (groups.Find(group => Overlap(group, file)) is { } clash)
            {
                warnings.Add($"{clash[0].Timeline.Path} and {file[0].Timeline.Path} have the same nodes at the same "
                    + "times, and are read as "
                    + "separate stretches. If each file is one node, choose its column with --value-column.");
            }

            groups.Add([.. file]);
        }

        return groups;
    }

    private static IEnumerable<(List<Series> First, List<Series> Second)> Pairs(List<List<Series>> files) =>
        files.SelectMany((first, index) => files.Skip(index + 1).Select(second => (first, second)));

    private static bool ShareANode(List<Series> first, List<Series> second) =>
        first.Select(series => series.Identity).Intersect(second.Select(series => series.Identity)).Any();

    // Files that follow one another often share a few rows at the join.
    private static bool Overlap(List<Series> first, List<Series> second) =>
        Math.Min(LastTicks(first), LastTicks(second)) - Math.Max(FirstTicks(first), FirstTicks(second))
            > 0.1 * Math.Min(LastTicks(first) - FirstTicks(first), LastTicks(second) - FirstTicks(second));

    private static long FirstTicks(List<Series> file) => file.Min(series => series.Timeline.FirstTicks);

    private static long LastTicks(List<Series> file) => file.Max(series => series.Timeline.LastTicks);
}
