using System.Globalization;
using System.Threading.Channels;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;
using RcFirmware.Desktop.Text;
using RcFirmware.Live;
using RcFirmware.Live.Bridge;
using RcFirmware.Live.Sensors;
using RcFirmware.Recordings;
using RcFirmware.Recordings.Reading;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

/// <summary>The messages of one file of cases, played to a bridge on a fake clock, or replayed as a capture.</summary>
internal sealed class BridgeCase
{
    // Shortly after the times that the cases' payloads give.
    private static readonly DateTimeOffset Start = new(2026, 12, 20, 3, 0, 0, TimeSpan.Zero);

    private readonly List<SensorMessage> _messages = [];
    private readonly SettingsFile _settings;
    private readonly TimeSpan _slot;

    /// <param name="settings">A file of the cases, or null for a threshold of 10 and a sigma of 0.1.</param>
    public BridgeCase(string file, string settings, string slot, Range lines)
    {
        _settings = (settings is null ? SettingsFile.Parse("threshold = 10\nsigma = 0.1", "test") : SettingsText.Load(PathOf(settings))).With("slot", slot);
        _slot = TimeSpan.FromMilliseconds(Literal.DurationMs(slot));
        DateTimeOffset date = Start;
        foreach (string line in File.ReadAllLines(PathOf(file))[lines])
        {
            string[] cells = file.EndsWith(".tsv", StringComparison.Ordinal) ? line.Split('\t') : line.Split(' ', 3);
            date = cells.Length == 4
                ? date.AddSeconds(double.Parse(cells[0], CultureInfo.InvariantCulture))
                : DateTimeOffset.Parse(cells[0], CultureInfo.InvariantCulture);
            TimeSpan time = date - (_messages.FirstOrDefault()?.Date ?? date);
            _messages.Add(new SensorMessage(cells[^2], cells[^1], Retained: false) { Time = time, Date = date });
        }
    }

    public static string PathOf(string file) => Path.Combine(Needs.SharedData("../cases/live/zigbee.conf"), "..", file);

    public static string[] AlarmsOf(Recording recording, SettingsFile settings)
    {
        var plan = new NetworkPlan(settings, Topology.Parse("complete", recording.Nodes.Count, seed: 1)) { Names = recording.Nodes };
        return [.. new Replay(recording, plan, seed: 1, _ => { }).Alarms.Select(alarm => $"Change{alarm.Direction}")];
    }

    public Result Play(ReaderOptions given, ScratchFolder folder)
    {
        var events = Channel.CreateUnbounded<NodeEvent>();
        var site = new BridgeSite(_settings, [.. given.Fields.Select(field => field.Quantity)], folder: null);
        var options = new BridgeOptions(given.Topics, given.Fields, TimeSpan.FromHours(2)) { NodeField = given.NodeField };
        var nodes = new SensorNodes(options, site, folder.Root, events.Writer);
        var waiting = new Queue<SensorMessage>(_messages.Where(message => options.Subscriptions.Any(filter =>
            MQTTnet.MqttTopicFilterComparer.Compare(message.Topic, filter) == MQTTnet.MqttTopicFilterCompareResult.IsMatch)));
        for (TimeSpan now = default; now <= _messages[^1].Time + (20 * _slot); now += _slot / 4)
        {
            while (waiting.TryPeek(out SensorMessage next) && next.Time <= now)
            {
                nodes.Take(waiting.Dequeue());
            }

            nodes.Poll(now, detecting: true);
        }

        events.Writer.Complete();
        NodeEvent[] happened = [.. events.Reader.ReadAllAsync().ToBlockingEnumerable()];
        return new Result(
            Describe(nodes.Network.Runs.Zip(nodes.Network.Sensors, (run, sensor) => (run.Settings.Node.Name, LastOf((BridgedSensor)sensor, given)))),
            [.. happened.OfType<Decided>().DistinctBy(decision => decision.Round).Select(decision => decision.Outcome.ToString())],
            string.Join('\n', nodes.Report().Notes.Select(note => note.Text)));
    }

    /// <param name="withTopics">Give the reader the bridge's filters, which otherwise it works out.</param>
    public Result Replay(ReaderOptions given, ScratchFolder folder, bool withTopics)
    {
        string path = folder.Write("capture.txt", string.Concat(_messages.Select(message => $"{message.Date.Value.UtcDateTime:O} {message.Topic} {message.Payload}\n")));
        Recording recording = RecordingReader.Read([path], new()
        {
            Topics = withTopics ? given.Topics : [],
            Fields = [.. given.Fields.Select(field => field.ToString())],
            ValueColumns = [.. given.Fields.Select(field => field.Name)],
            NodeColumn = given.NodeField,
            Slot = _slot,
        });
        double[] Last(int node) => [.. given.Fields.Select((_, quantity) => recording.Of(quantity).Reading(node, recording.SlotCount - 1))];
        SettingsFile settings = _settings.With("quantity", string.Join(',', given.Fields.Select(field => Quantities.NameOf(field.Quantity))));
        return new Result(
            Describe(recording.Nodes.Select((name, node) => (name, Last(node)))), AlarmsOf(recording, settings), string.Join('\n', recording.Warnings));
    }

    private static double[] LastOf(BridgedSensor sensor, ReaderOptions options)
    {
        double[] readings = ByQuantity.Blank();
        sensor.ReadAll(readings);
        return [.. options.Fields.Select(field => readings[(int)field.Quantity])];
    }

    private static string[] Describe(IEnumerable<(string Name, double[] Values)> nodes) =>
        [.. nodes.Select(node => $"{node.Name}={string.Join(',', node.Values.Where(double.IsFinite).Select(value => Math.Round(value, 1)))}").Order(StringComparer.Ordinal)];

    /// <param name="Nodes">Each with its last readings, as in <c>hall=21.5,40</c>.</param>
    public sealed record Result(string[] Nodes, string[] Alarms, string Notes);
}
