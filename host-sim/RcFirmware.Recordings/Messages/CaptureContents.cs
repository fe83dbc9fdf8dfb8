using RcFirmware.Core;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Messages;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>
/// A first reading of a capture. It works out what the user of a bridge would have said with flags:
/// which fields to read, and which levels of the topics name the sensors.
/// </summary>
internal sealed class CaptureContents
{
    // The tree of discovery messages is passed over under #, but sensors may publish there too.
    private static readonly string[] EveryTopic = ["#", "homeassistant/#"];

    private readonly RecordingOptions _options;
    private readonly Trial _named;
    private readonly Trial _unnamed;
    private readonly HashSet<string> _keys = [];
    private bool _hasOwnReadings;
    private bool _hasNodeField;
    private bool _hasObjects;

    public CaptureContents(MessageFile file, RecordingOptions options, List<string> warnings)
    {
        _options = options;
        Field[] asked = [.. (options.Fields.Count > 0 ? options.Fields : options.ValueColumns).Select(Field.Named)];
        var given = new ReaderOptions(options.Topics.Count > 0 ? options.Topics : EveryTopic, asked)
        {
            NodeField = options.NodeColumn is RecordingOptions.None ? null : options.NodeColumn,
            Ignored = options.Ignored,
            Scales = options.Scales,
            KnownNames = options.KnownNames,
            MostSensors = RecordingLimits.Names,
        };
        _named = new Trial(asked.Length > 0 ? given : given with { Fields = Field.Standard });
        _unnamed = new Trial(given with { Fields = [Field.Unnamed] });
        var clock = new CaptureClock(options);
        foreach ((_, Message message) in file.Messages(warnings))
        {
            var time = MessageTime.Of(message, options);
            SensorMessage stamped = clock.Stamp(message, time);
            _named.Take(stamped, time);
            if (_named.Fields.Count == 0 && asked.Length == 0)
            {
                _unnamed.Take(stamped, time);
            }

            Note(message);
        }

        HasSetClock = clock.HasSetClock;
    }

    public bool HasSetClock { get; }

    /// <summary>The field that holds the times, or null if most readings have none.</summary>
    public string? TimeName => Chosen.TimeName;

    private Trial Chosen => _named.Fields.Count > 0 ? _named : _unnamed;

    /// <summary>Null if the messages are not those of sensors that a bridge would read.</summary>
    public ReaderOptions? Choose(string path, List<string> warnings)
    {
        bool isForABridge = _options.IsForCaptures;
        bool columnsAreKeys = _options.Columns.Any(name => _keys.Contains(Names.Key(name)));
        bool isOtherLog = _hasOwnReadings || columnsAreKeys || (_named.Fields.Count == 0 && _hasObjects);
        if (isOtherLog && !isForABridge)
        {
            return null;
        }

        if (Chosen.Fields.Count == 0)
        {
            IEnumerable<string> notes = _named.Reader.Notes.OrderBy(note => note.IsMinor).Select(note => note.Text);
            string causes = string.Join(' ', notes.Take(3));
            throw new InputException($"{path} holds messages, but none with a reading. {causes}".TrimEnd());
        }

        if (Chosen.Options.NodeField is { } nodeField && !_hasNodeField)
        {
            throw new InputException($"{path} has no field '{nodeField}' to name the nodes.");
        }

        Field[] fields = _options.ValueColumns.Count > 0 ? [.. Chosen.Options.Fields] : [OneField(path, warnings)];
        string[] topics = [.. fields.SelectMany(field => Chosen.Fields.GetValueOrDefault(field, []))];
        return Chosen.Options with
        {
            Fields = fields,
            CommonLevels = _options.Topics.Count > 0 ? [] : Topics.CommonLevels(topics),
            SharedTopics = [.. Chosen.Reader.SharedTopics],
        };
    }

    private Field OneField(string path, List<string> warnings)
    {
        Field[] found = [.. Chosen.Options.Fields.Where(Chosen.Fields.ContainsKey)];
        Field field = Array.Find(found, each => each.Name == _options.UsualQuantity) ?? found[0];
        IEnumerable<string> unread = Chosen.Reader.UnreadKeys.Where(key => key != "id" && !Headings.IsTime(key));
        string[] leftOut = [.. found.Except([field]).Select(other => other.Name), .. unread];
        if (leftOut.Length > 0)
        {
            warnings.Add($"{path}: left out, unless --value-column names them: {Names.List(leftOut)}.");
        }

        return field;
    }

    private void Note(Message message)
    {
        bool isOurs = OwnReports.IsOurs(message);
        _hasOwnReadings |= isOurs && OwnReports.Of(message) is not null;
        _hasObjects |= !isOurs && message.Payload.StartsWith('{') && !Topics.IsService(message.Topic)
            && message.Fields!.Any(field => !field.IsText);
        _hasNodeField |= _options.NodeColumn is { } name && message.Named(name) is not null;
        if (_options.Columns.Count > 0 && _keys.Count < RecordingLimits.Columns)
        {
            _keys.UnionWith(message.Fields!.Select(field => field.Key).Where(key => key.Length > 0));
        }
    }

    /// <summary>What one choice of fields finds.</summary>
    private sealed class Trial
    {
        private (string Topic, MessageTime Time)? _current;
        private string? _timeName;
        private int _timedLessUntimed;

        public Trial(ReaderOptions options) =>
            (Options, Reader) = (options, new SensorReader(options) { OnReading = Count });

        public ReaderOptions Options { get; }

        public SensorReader Reader { get; }

        /// <summary>The topics on which each had a number.</summary>
        public Dictionary<Field, HashSet<string>> Fields { get; } = [];

        public string? TimeName => _timedLessUntimed >= 0 ? _timeName : null;

        public void Take(SensorMessage message, MessageTime time)
        {
            _current = (message.Topic, time);
            Reader.Take(message);
        }

        private void Count(SensorReading reading)
        {
            if (_current is var (topic, time) && reading.Freshness != Freshness.Held && !double.IsNaN(reading.Value))
            {
                Fields.TryAdd(reading.Field, []);
                Fields[reading.Field].Add(Accents.Compose(topic));
                _timedLessUntimed += time.Text.Length > 0 ? 1 : -1;
                _timeName = time.Text.Length > 0 ? time.Name : _timeName;
            }
        }
    }
}
