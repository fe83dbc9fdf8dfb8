using System.Globalization;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Messages;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>A capture of sensors on a broker, put through the bridge's own reader.</summary>
internal sealed class BrokerCapture : MessageSource
{
    private const int MostNotes = 10;

    private readonly MessageFile _file;
    private readonly RecordingOptions _options;
    private readonly ReaderOptions _reading;
    private readonly bool _hasSetClock;
    private readonly List<string> _warnings;

    private BrokerCapture(
        MessageFile file,
        RecordingOptions options,
        CaptureContents contents,
        ReaderOptions reading,
        List<string> warnings)
        : base(file.Path)
    {
        (_file, _options, _reading, _hasSetClock, _warnings) = (file, options, reading, contents.HasSetClock, warnings);
        UseTimes(contents.TimeName, options);
    }

    private bool IsHeld => _options.Hold ?? IsTimed;

    /// <summary>Null if the file holds some other log.</summary>
    public static BrokerCapture? Of(MessageFile file, RecordingOptions options, List<string> warnings)
    {
        if (!file.HasTopics())
        {
            return null;
        }

        var contents = new CaptureContents(file, options, warnings);
        return contents.Choose(file.Path, warnings) is { } reading
            ? new BrokerCapture(file, options, contents, reading, warnings)
            : null;
    }

    public override RecordingOptions Refine(RecordingOptions options) => base.Refine(options) with { Hold = IsHeld };

    public override IEnumerable<Row> Rows()
    {
        List<SensorReading> readings = [];
        var reader = new SensorReader(_reading) { OnReading = readings.Add };
        var clock = new CaptureClock(_options) { HasSetClock = _hasSetClock };
        foreach ((int line, Message message) in _file.Messages())
        {
            SensorMessage stamped = clock.Stamp(message, MessageTime.Of(message, _options));
            readings.Clear();
            reader.Take(stamped);
            foreach (SensorReading reading in readings.Where(_ => clock.Text.Length > 0 || !IsTimed))
            {
                TimeSpan age = stamped.Time - reading.MeasuredAt;
                if (IsHeld || (reading.Freshness != Freshness.Held && age < HeldReading.UsualStaleAfter(TimeSpan.Zero)))
                {
                    string value = reading.Value.ToString("R", CultureInfo.InvariantCulture);
                    Row row = RowOf(line, clock.Text, reading.Sensor.Name, NameOf(reading.Field), value);
                    yield return row with { Freshness = reading.Freshness, Age = age };
                }
            }
        }

        _warnings.AddRange(clock.Warnings(Path));
        Note[] notes = [.. reader.Notes.Where(note => !note.IsMinor)];
        _warnings.AddRange(notes.Take(MostNotes).Select(note => $"{Path}: {note.Text}"));
        if (notes.Length > MostNotes)
        {
            string others = Names.List(notes[MostNotes..].Select(note => note.Topic));
            _warnings.Add($"{Path}: there are such notes on {others}.");
        }
    }

    private static string NameOf(Field field) => field.Name.Length > 0 ? field.Name : "value";
}
