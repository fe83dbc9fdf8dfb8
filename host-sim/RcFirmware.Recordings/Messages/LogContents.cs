using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>
/// What a whole log holds, and so which of its measurements are read and what their senders are called.
/// </summary>
internal sealed class LogContents
{
    private readonly Dictionary<string, (IReadOnlyList<string> Sender, HashSet<string> Quantities)> _senders = [];
    private readonly Dictionary<string, string> _firstModels = [];
    private readonly HashSet<string> _surveying = [];
    private readonly HashSet<string> _timed = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _named = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _quantities = [];
    private HashSet<string> _read = [];
    private int _sharedFirstLevels;
    private int _sharedLastLevels;

    public int SenderCount => _senders.Count;

    public bool NamesSenders => _senders.Values.Any(each => each.Sender.Count > 0);

    public bool HasTimes => _read.Overlaps(_timed);

    public string TimeName { get; private set; } = "time";

    public static string KeyOf(Report report) => string.Join('/', report.Sender);

    public void Add(Report report)
    {
        foreach (Measurement measurement in report.Measurements.Where(each => !Cell.IsMissing(each.Value)))
        {
            _senders.TryAdd(KeyOf(report), (report.Sender, new(StringComparer.OrdinalIgnoreCase)));
            _senders[KeyOf(report)].Quantities.Add(measurement.Quantity);
            if (_named.Add(measurement.Quantity))
            {
                _quantities.Add(measurement.Quantity);
            }

            if (report.Time.Length > 0 || report.RunningSeconds is not null)
            {
                _timed.Add(measurement.Quantity);
                TimeName = report.TimeName;
            }
        }

        _firstModels.TryAdd(KeyOf(report), report.Model);
        if (report.Kind == ReportKind.Survey)
        {
            _surveying.Add(KeyOf(report));
        }
    }

    /// <summary>
    /// Settles what is read, once every report is in. Gives the quantities that are left out unasked.
    /// </summary>
    public string[] Choose(RecordingOptions options)
    {
        string[] all = [.. _quantities];
        string[] wanted =
        [
            .. options.ValueColumns.Concat(options.Columns)
                .SelectMany(name => QuantityNames.Matches(all, name))
                .Select(index => all[index]),
        ];
        string[] plain = [.. all.Where(name => Headings.Value.Contains(Names.Key(name)))];
        string[] measured = [.. all.Where(name => QuantityNames.MentionedIn(name) is not null)];
        string[][] choices = options.ValueColumns.Count > 0 ? [wanted, all] : [wanted, plain, measured, all];
        _read = new(choices.FirstOrDefault(choice => choice.Length > 0, []), StringComparer.OrdinalIgnoreCase);

        IReadOnlyList<string>[] senders =
            [.. _senders.Values.Where(each => _read.Overlaps(each.Quantities)).Select(each => each.Sender)];
        bool AllShare(Index level) => senders.Length > 0 && senders.All(sender =>
            sender.Count > _sharedFirstLevels + _sharedLastLevels + 1 && sender[level] == senders[0][level]);
        while (AllShare(_sharedFirstLevels))
        {
            _sharedFirstLevels++;
        }

        while (AllShare(^(_sharedLastLevels + 1)))
        {
            _sharedLastLevels++;
        }

        // Our own nodes repeat their reading among their other quantities.
        return wanted.Length > 0 || _read.Contains("reading") ? [] : [.. all.Where(name => !_read.Contains(name))];
    }

    /// <summary>A surveying node's states only repeat some of its readings.</summary>
    public IEnumerable<Measurement> Read(Report report) =>
        report.Kind == ReportKind.State && _surveying.Contains(KeyOf(report))
            ? []
            : report.Measurements.Where(measurement => _read.Contains(measurement.Quantity));

    /// <summary>The levels that tell this sender from the others.</summary>
    public string NameOf(Report report, Measurement measurement)
    {
        IEnumerable<string> levels = report.Sender.Skip(_sharedFirstLevels).SkipLast(_sharedLastLevels);
        if (report.Model.Length > 0 && report.Model != _firstModels[KeyOf(report)])
        {
            levels = levels.Prepend(report.Model);
        }

        string name = string.Join('.', levels.Append(measurement.Part).Where(level => level.Length > 0));
        return name.Length > 0 ? name : Names.Unnamed;
    }
}
