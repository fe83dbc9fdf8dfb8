using System.Threading.Channels;
using RcFirmware.Core;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;

namespace RcFirmware.Live.Bridge;

/// <summary>
/// Keeps a node running for each sensor that the messages show. The caller brings the messages and the time,
/// on one thread.
/// </summary>
internal sealed class SensorNodes
{
    private const int MostEndedListed = 100;

    // Retained messages come in a burst, whose sensors should start together.
    private static readonly TimeSpan GatherSensors = TimeSpan.FromMilliseconds(500);

    private readonly BridgeOptions _options;
    private readonly BridgeSite _site;
    private readonly ChannelWriter<NodeEvent> _events;
    private readonly SensorNameFile _nameFile;
    private readonly SensorReader _reader;
    private readonly Dictionary<HeardSensor, BridgedSensor> _sensors = [];
    private readonly List<HeardSensor> _waiting = [];
    private readonly Dictionary<HeardSensor, Note> _leftOut = [];
    private readonly OrderedDictionary<string, Note> _endedByName = [];
    private TimeSpan _now;
    private TimeSpan _startAt;

    /// <param name="stateFolder">Where nodes keep the settings that come over the air.</param>
    public SensorNodes(BridgeOptions options, BridgeSite site, string stateFolder, ChannelWriter<NodeEvent> events)
    {
        (_options, _site, _events) = (options, site, events);
        _nameFile = new SensorNameFile(stateFolder, site.Sample.Node.Network, Tell);
        _reader = new SensorReader(options with { KnownNames = site.KnownNames, LastingNames = _nameFile.Load() })
        {
            OnReading = Take,
            OnNews = Tell,
        };
        Network = new BridgeNetwork(stateFolder, events);
    }

    public BridgeNetwork Network { get; }

    /// <summary>Hears of a node that has stopped for good, because its sensor is no more.</summary>
    public Action<NodeRun>? OnEnded { get; init; }

    /// <summary>How many things the user has been told. When it grows, so has the report changed.</summary>
    public int NewsCount { get; private set; }

    public void Take(SensorMessage message)
    {
        _now = message.Time;
        _reader.Take(message);
    }

    /// <inheritdoc cref="BridgeNetwork.Poll"/>
    public int Poll(TimeSpan now, bool detecting)
    {
        _now = now;
        if (_sensors.Count > _reader.Sensors.Count)
        {
            StopEnded();
        }

        if (_waiting.Count > 0 && now >= _startAt)
        {
            StartWaiting();
        }

        return Network.Poll((long)now.TotalMilliseconds, detecting);
    }

    public BridgeReport Report()
    {
        SensorState StateOf(HeardSensor sensor) => new(
            sensor.Name,
            sensor.Topic,
            _now - sensor.ReportedAt is { } age ? Math.Round(age.TotalSeconds, 1) : null,
            sensor.OfflineBy);
        IEnumerable<Note> ended = _endedByName
            .ExceptBy(_reader.Sensors.Select(sensor => sensor.Name), entry => entry.Key)
            .Select(entry => entry.Value);
        return new BridgeReport(
            BridgeReport.CurrentFormat,
            [.. _reader.Sensors.Select(StateOf)],
            [.. ended, .. _leftOut.Values, .. _reader.Notes]);
    }

    /// <summary>Saves what must outlast the run.</summary>
    public void Save() => _nameFile.Save(_reader.LastingNames);

    private void Take(SensorReading reading)
    {
        if (!_sensors.TryGetValue(reading.Sensor, out BridgedSensor? sensor))
        {
            _sensors[reading.Sensor] = sensor = new BridgedSensor(_options.StaleAfter, () => _now);
            _startAt = _waiting.Count == 0 ? _now + GatherSensors : _startAt;
            _waiting.Add(reading.Sensor);
        }

        sensor.Take(reading);
    }

    private void StopEnded()
    {
        foreach ((HeardSensor heard, BridgedSensor sensor) in _sensors.Where(entry => entry.Key.HasEnded).ToList())
        {
            _sensors.Remove(heard);
            _waiting.Remove(heard);
            _leftOut.Remove(heard);
            ListEnded(heard);
            if (Network.Remove(sensor, (long)_now.TotalMilliseconds) is { } run)
            {
                Record(heard.Name, () => _site.Remove(heard.Name));
                OnEnded?.Invoke(run);
            }
        }
    }

    // Its node leaves the page, where nothing else would show that a place is no longer watched.
    private void ListEnded(HeardSensor sensor)
    {
        _endedByName[sensor.Name] = new Note(sensor.Topic, $"{sensor.Name} is no longer watched: {sensor.EndCause}.");
        if (_endedByName.Count > MostEndedListed)
        {
            _endedByName.RemoveAt(0);
        }
    }

    private void StartWaiting()
    {
        string[] names = [.. _waiting.Select(sensor => sensor.Name)];
        Record(string.Join(", ", names), () => _site.Add(names));
        Network.Add([.. _waiting.SelectMany(Prepare)]);
        _waiting.Clear();
        if (_site.Sample.Node.Detection.Rule == SharingRule.Totals && _sensors.Count > DetectionSettings.MaxTotalsNodes)
        {
            Tell($"rule = totals counts at most {DetectionSettings.MaxTotalsNodes} sensors, "
                + $"and there are {_sensors.Count}. "
                + "Calibrate with the default rule, or leave some out with --ignore.");
        }
    }

    // One sensor's trouble must not stop the others' nodes.
    private void Record(string names, Action change)
    {
        try
        {
            change();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            Tell($"The site's settings could not be brought up to date for {names}: {error.Message}");
        }
    }

    private IEnumerable<(SettingsFile, ISensor)> Prepare(HeardSensor sensor)
    {
        if (_site.IsUncalibrated(sensor.Name))
        {
            Tell($"The calibration does not know {sensor.Name}, so it runs on the common sigma, "
                + "and may raise false alarms. "
                + "Calibrate again with it, or leave it out with --ignore.");
        }

        try
        {
            SettingsFile own = _site.Of(sensor.Name) ?? throw new InputException("it has no id.");
            _ = new StationSettings(own);
            return [(own, _sensors[sensor])];
        }
        catch (InputException error)
        {
            _leftOut[sensor] = new Note(sensor.Topic, $"{sensor.Name} is left out: {error.Message}");
            Tell(_leftOut[sensor].Text);
            return [];
        }
    }

    private void Tell(string sentence)
    {
        NewsCount++;
        _events.TryWrite(new BridgeNote(sentence));
    }
}
