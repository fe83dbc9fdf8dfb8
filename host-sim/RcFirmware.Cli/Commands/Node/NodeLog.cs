using System.Net;
using System.Text.Json;
using System.Threading.Channels;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop.Text;
using RcFirmware.Live;
using RcFirmware.Live.Bridge;
using RcFirmware.Live.Mqtt;
using RcFirmware.Monitor;

namespace RcFirmware.Cli.Commands.Node;

/// <summary>Tells what happens to a live node or a bridge, a line at a time, and sums it up at the end.</summary>
internal sealed class NodeLog(StationSettings settings, TextWriter output)
{
    private const int DecisionsKept = 1000;

    private readonly Queue<Decided> _decisions = [];
    private bool _toldDropped;

    /// <summary>The latest, for a summary in JSON.</summary>
    public IEnumerable<object> Decisions => _decisions.Select(decision => new
    {
        Time = Durations.Iso(decision.Time),
        decision.Round,
        Decision = Words.Decision(decision.Outcome),
        Direction = Words.Direction(decision.Outcome),
        decision.First,
        decision.Statistic,
        Quantity = decision.Quantity == Quantity.Other ? null : Word(decision.Quantity),
        decision.Limit,
    });

    public static string Word(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>As in "surveys and detects every 4 s".</summary>
    public static string Activity(StationSettings running)
    {
        DetectionSettings detection = running.Node.Detection;
        bool detects = detection.Task != NodeTask.Page
            || Math.Min(detection.Threshold, detection.LoneThreshold) < DetectionSettings.NoThreshold;
        string verb = (running.Survey, detects) switch
        {
            (true, true) => "surveys and detects",
            (true, false) => running.Node.Limits.Length > 0 ? "surveys and checks its limits" : "surveys",
            (false, false) => "checks limits, and looks for no change,",
            _ => "detects",
        };
        return $"{verb} every {Durations.Describe(TimeSpan.FromMilliseconds(detection.SlotMs))}";
    }

    /// <param name="running">The settings in force, which may have come over the air in an earlier run.</param>
    public void DescribeStart(StationSettings running, IPAddress local, string sensor)
    {
        NodeSettings node = running.Node;
        string link = running.Link == LinkKind.Mqtt ? "MQTT" : $"UDP {Word(running.Link)} at {local}:{running.Port}";
        string slot = Durations.Describe(TimeSpan.FromMilliseconds(node.Detection.SlotMs));
        Write(DateTime.UtcNow, $"{node.Name} (id {node.Id}) of network {node.Network} gossips over {link}, "
            + $"and {(running.Survey ? "surveys" : "reads")} {sensor} every {slot}.");
        if (running.Revision != settings.Revision)
        {
            Write(
                DateTime.UtcNow,
                $"It runs revision {running.Revision}, which came over the air and outranks its file and flags.");
        }
    }

    /// <summary>Ends when the node has stopped.</summary>
    public async Task FollowAsync(ChannelReader<NodeEvent> events)
    {
        await foreach (NodeEvent happened in events.ReadAllAsync())
        {
            if (happened is Decided decision)
            {
                Keep(decision);
            }

            foreach (string sentence in Describe(happened))
            {
                Write(happened.Time, sentence);
            }
        }

        Write(DateTime.UtcNow, "Stopped.");
    }

    public object Summary(LiveNode node) => new
    {
        settings.Node.Network,
        Node = settings.Node.Name,
        settings.Node.Id,
        node.Condition.LiveNodes,
        Health = Word(node.Condition.Health),
        Alarm = node.Condition.Alarm != Outcome.None,
        Estimate = node.Settings.Node.Detection.Task == NodeTask.Estimate ? node.Statistic : (double?)null,
        node.Settings.Revision,
        Decisions,
        UnsentDecisions = node.WaitingDecisions,
        Frames = Enum.GetValues<Verdict>().ToDictionary(verdict => Word(verdict), node.Frames),
    };

    public void Write(DateTime time, string sentence) =>
        output.WriteLine($"{MonitorJson.Iso(time)} {Words.Printable(sentence)}");

    private static IEnumerable<string> Describe(NodeCondition before, NodeCondition after)
    {
        if (!after.Joining && (before.Joining || after.LiveNodes != before.LiveNodes))
        {
            yield return $"Live nodes: {after.LiveNodes}.";
        }

        if (after.Uncounted > before.Uncounted)
        {
            yield return $"rule = totals counts at most {DetectionSettings.MaxTotalsNodes} nodes, "
                + $"so it leaves out {after.Uncounted}.";
        }

        if (after.Health != before.Health)
        {
            yield return $"Health: {Word(after.Health)}.";
        }

        if (after.Conflicts != before.Conflicts)
        {
            yield return after.Conflicts.Length > 0
                ? $"Kept out of the average: {after.Conflicts}."
                : "No node is kept out of the average any more.";
        }

        if (after.Alarm == Outcome.None && before.Alarm != Outcome.None)
        {
            yield return "The alarm has cleared.";
        }
    }

    private static string Describe(Decided decision)
    {
        if (decision.Limit is { } limit)
        {
            string subject = decision.Quantity == Quantity.Other ? "reading" : Word(decision.Quantity);
            string side = decision.Outcome == Outcome.ChangeUp ? "above" : "below";
            return $"ALARM: {subject} {side} {limit} in round {decision.Round}, first at {decision.First}.";
        }

        string what = Words.Direction(decision.Outcome) is { } way
            ? $"ALARM: change {way}"
            : $"Decided {decision.Outcome}";
        string quantity = decision.Quantity == Quantity.Other ? "" : $"{Word(decision.Quantity)}, ";
        string larger = decision.IsLarger ? " It is much larger than the change before it." : "";
        return $"{what} in round {decision.Round}, first at {decision.First} "
            + $"({quantity}statistic {decision.Statistic:0.00}).{larger}";
    }

    private IEnumerable<string> Describe(NodeEvent happened) => happened switch
    {
        ConditionChanged change => Describe(change.Before, change.After),
        Decided decision => [Describe(decision)],
        ConnectionChanged change => [Words.DescribeBroker(BrokerAccess.Address(settings.Broker!), change.Failure)],
        Updated { Settings: var running } =>
            [$"Revision {running.Revision} came over the air: it now {Activity(running)}."],
        UpdateRefused refusal => [$"{refusal.Node} refused published settings: {refusal.Reason.TrimEnd('.')}."],
        SubscriptionRefused refusal =>
            [$"The broker does not let {refusal.Node} read {refusal.Topic}. Allow that, and restart the broker."],
        MessagesDropped => DescribeDroppedOnce(),
        HealthChanged change => [$"Health of {change.Node}: {Word(change.Health)}."],
        BridgeNote note => [note.Text],
        _ => [],
    };

    // Each of a bridge's nodes finds the same.
    private string[] DescribeDroppedOnce() => Interlocked.Exchange(ref _toldDropped, true)
        ? []
        :
        [
            $"The broker at {BrokerAccess.Address(settings.Broker!)} seems to drop what is published here, so alarms "
            + "would reach no one: it acknowledged a message and did not pass it back. "
            + "In its access rules (ACL), let this user read and write rcnet/# and rcnet-gossip/#.",
        ];

    private void Keep(Decided decision)
    {
        _decisions.Enqueue(decision);
        if (_decisions.Count > DecisionsKept)
        {
            _decisions.Dequeue();
        }
    }
}
