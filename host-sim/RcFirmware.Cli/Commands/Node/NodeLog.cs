using System.Net;
using System.Text.Json;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop.Text;
using RcFirmware.Live;
using RcFirmware.Live.Mqtt;
using RcFirmware.Monitor;

namespace RcFirmware.Cli.Commands.Node;

/// <summary>Tells what happens to a live node, a line at a time, and sums it up at the end.</summary>
internal sealed class NodeLog(StationSettings settings, TextWriter output)
{
    private const int DecisionsKept = 1000;

    private readonly Queue<Decided> _decisions = [];

    /// <summary>Ends when the node has stopped.</summary>
    public async Task FollowAsync(LiveNode node, IPAddress local, string? readings)
    {
        string link = settings.Link == LinkKind.Mqtt ? "MQTT" : $"UDP {Word(settings.Link)} at {local}:{settings.Port}";
        string sensor = readings switch { null => "a synthetic sensor", "-" => "standard input", _ => readings };
        Write(DateTime.UtcNow, $"{settings.Node.Name} (id {settings.Node.Id}) of network {settings.Node.Network} gossips over {link}, "
            + $"and {(settings.Survey ? "surveys" : "reads")} {sensor} every {Durations.Describe(TimeSpan.FromMilliseconds(settings.Node.Detection.SlotMs))}.");
        await foreach (NodeEvent happened in node.Events.ReadAllAsync())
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
        Estimate = settings.Node.Detection.Task == NodeTask.Estimate ? node.Statistic : (double?)null,
        Decisions = _decisions.Select(decision => new
        {
            Time = Durations.Iso(decision.Time),
            decision.Round,
            Decision = Words.Decision(decision.Outcome),
            Direction = Words.Direction(decision.Outcome),
            decision.First,
            decision.Statistic,
        }),
        UnsentDecisions = node.WaitingDecisions,
        Frames = Enum.GetValues<Verdict>().ToDictionary(verdict => Word(verdict), node.Frames),
    };

    private static string Word(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static IEnumerable<string> Describe(NodeCondition before, NodeCondition after)
    {
        if (!after.Joining && (before.Joining || after.LiveNodes != before.LiveNodes))
        {
            yield return $"Live nodes: {after.LiveNodes}.";
        }

        if (after.Health != before.Health)
        {
            yield return $"Health: {Word(after.Health)}.";
        }

        if (after.Conflicts != before.Conflicts)
        {
            yield return after.Conflicts.Length > 0 ? $"Kept out of the average: {after.Conflicts}." : "No node is kept out of the average any more.";
        }

        if (after.Alarm == Outcome.None && before.Alarm != Outcome.None)
        {
            yield return "The alarm has cleared.";
        }
    }

    private IEnumerable<string> Describe(NodeEvent happened) => happened switch
    {
        ConditionChanged change => Describe(change.Before, change.After),
        Decided decision => [$"{(Words.Direction(decision.Outcome) is { } way ? $"ALARM: change {way}" : $"Decided {decision.Outcome}")} "
            + $"in round {decision.Round}, first at {decision.First} (statistic {decision.Statistic:0.00})."],
        ConnectionChanged change => [Words.DescribeBroker(BrokerAccess.Address(settings.Broker!), change.Failure)],
        _ => [],
    };

    private void Keep(Decided decision)
    {
        _decisions.Enqueue(decision);
        if (_decisions.Count > DecisionsKept)
        {
            _decisions.Dequeue();
        }
    }

    private void Write(DateTime time, string sentence) => output.WriteLine($"{MonitorJson.Iso(time)} {Words.Printable(sentence)}");
}
