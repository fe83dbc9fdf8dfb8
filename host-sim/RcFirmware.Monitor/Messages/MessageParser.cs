using System.Buffers;
using System.Text;
using System.Text.Json;

namespace RcFirmware.Monitor.Messages;

internal enum SkipReason
{
    Malformed,
    Oversized,
    Unknown,

    /// <summary>From a node or network that the live view has no room for.</summary>
    OverLimit,

    /// <summary>A reading that came faster than the disk could take it.</summary>
    Unstored,
}

/// <summary>The one boundary at which bytes from the broker are checked.</summary>
internal static class MessageParser
{
    public const int MaxPayloadBytes = 16 * 1024;
    private static readonly TimeSpan MaxAge = TimeSpan.FromDays(3650);

    /// <summary>Gives the message, or null and the reason to skip it. It never throws.</summary>
    public static Message? Parse(string topic, ReadOnlySequence<byte> payload, out SkipReason reason)
    {
        reason = SkipReason.Unknown;
        if (topic.Split('/') is not ["rcnet", { Length: > 0 } networkLevel, { Length: > 0 } nodeLevel, var kind]
            || kind is not ("status" or "state" or "decision" or "reading" or "event"))
        {
            return null;
        }

        reason = SkipReason.Oversized;
        string network = Uri.UnescapeDataString(networkLevel);
        string node = Uri.UnescapeDataString(nodeLevel);
        if (payload.Length > MaxPayloadBytes || Math.Max(network.Length, node.Length) > Fields.MaxTextLength)
        {
            return null;
        }

        reason = SkipReason.Malformed;
        return kind switch
        {
            "status" => Status(network, node, Encoding.UTF8.GetString(payload)),
            "event" => new EventMessage(network, node),
            _ => FromJson(network, node, kind, payload),
        };
    }

    private static StatusMessage? Status(string network, string node, string word) => word switch
    {
        "online" => new(network, node, true),
        "offline" => new(network, node, false),
        "" => new(network, node, null),
        _ => null,
    };

    private static Message? FromJson(string network, string node, string kind, ReadOnlySequence<byte> payload)
    {
        try
        {
            using var document = JsonDocument.Parse(payload);
            return kind switch
            {
                "state" => State(network, node, new Fields(document.RootElement)),
                "reading" => Survey(network, node, new Fields(document.RootElement)),

                // A decision is too precious to skip over a fault in one of its details.
                _ => Decision(network, node, new Fields(document.RootElement, lenient: true)),
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private static StateMessage? State(string network, string node, Fields fields)
    {
        if (!fields.Has("reading") && !fields.Has("statistic") && !fields.Has("health"))
        {
            return null;
        }

        // A fault in one of these details must not hide an alarm.
        Fields details = fields.Lenient();
        return new StateMessage(network, node, State(fields) with
        {
            Readings = Readings(details),
            AlarmQuantity = details.Text("alarmQuantity"),
            AlarmChange = details.Number("alarmChange"),
            Image = details.Text("image"),
            FreeHeap = details.Integer("freeHeap"),
            UncountedNodes = details.Integer("uncountedNodes"),
            Revision = details.Integer("revision"),
            RemoteSettings = details.Flag("remoteSettings"),
            RefusedRevision = details.Integer("refusedRevision"),
            RefusedReason = details.Text("refusedReason"),
            Survey = details.Flag("survey"),
            Learning = details.Flag("learning"),
            ReadyInSeconds = details.Object("readyInSeconds") is { } ready ? SecondsByQuantity(ready) : null,
            SettingsLevel = details.Integer("settingsLevel"),
            Limits = details.List("limits", Limit).OfType<NodeLimit>().ToArray() is [_, ..] limits ? limits : null,
            RefusedTopic = details.Text("refusedTopic"),
            Settings = details.Object("settings")?.Texts(),
            LastDecision = details.Object("lastDecision") is { } last ? Decision(network, node, last) : null,
        });
    }

    private static NodeLimit? Limit(JsonElement item)
    {
        var fields = new Fields(item, lenient: true);
        return item.ValueKind == JsonValueKind.Object
            && fields.Text("direction") is ("up" or "down") and string direction
            && fields.Number("limit") is { } limit
            ? new NodeLimit(fields.Text("quantity"), direction, limit, fields.Flag("passed") ?? false)
            : null;
    }

    private static Dictionary<string, double> SecondsByQuantity(Fields fields) => Quantities.Names.Append("other")
        .Where(name => fields.Number(name) is >= 0 and < 1e10)
        .ToDictionary(name => name, name => fields.Number(name)!.Value);

    private static Quantities? Readings(Fields fields) => fields.Object("readings") is { } all
        ? new(all.Number("temperature"), all.Number("humidity"), all.Number("pressure"))
        : null;

    private static NodeState State(Fields fields) => new()
    {
        Id = fields.Integer("id"),
        Task = fields.Text("task"),
        Quantity = fields.Text("quantity"),
        Reading = fields.Number("reading"),
        Statistic = fields.Number("statistic"),
        Threshold = fields.Number("threshold"),
        LowerThreshold = fields.Number("lowerThreshold"),
        LoneStatistic = fields.Number("loneStatistic"),
        LoneThreshold = fields.Number("loneThreshold"),
        Estimate = fields.Number("estimate"),
        LiveNodes = fields.Integer("liveNodes"),
        Health = fields.Text("health") ?? NodeState.Healthy,
        Alarm = fields.Flag("alarm") ?? false,
        Direction = fields.Text("direction"),
        Round = fields.Integer("round"),
        UptimeSeconds = fields.Number("uptimeSeconds"),
        IntervalSeconds = fields.Number("intervalSeconds"),
        Neighbours = fields.List("neighbours", item => Neighbour(new Fields(item))),
        Rejected = fields.Object("rejected") is { } counts ? Rejected(counts) : null,
        DuplicateIds = fields.List("duplicateIds", item => item.GetInt64()),
        OtherSettingsIds = fields.List("otherSettingsIds", item => item.GetInt64()),
        DroppedDecisions = fields.Integer("droppedDecisions") ?? 0,
    };

    private static Neighbour Neighbour(Fields fields) =>
        new(fields.Integer("id") ?? throw new JsonException("a neighbour has no id"), fields.Number("loss"));

    private static RejectedFrames Rejected(Fields counts) => new(
        counts.Integer("malformed") ?? 0,
        counts.Integer("foreign") ?? 0,
        counts.Integer("forged") ?? 0,
        counts.Integer("replayed") ?? 0);

    private static SurveyMessage? Survey(string network, string node, Fields fields) => !fields.Has("reading")
        ? null
        : new(network, node, fields.Number("reading"), fields.Text("quantity"), fields.Number("slotSeconds"))
        {
            Slot = fields.Lenient().Integer("slot"),
            Readings = Readings(fields.Lenient()),
        };

    private static DecisionMessage? Decision(string network, string node, Fields fields)
    {
        if (fields.Integer("round") is not (>= 0 and long round)
            || fields.Text("decision") is not (("change" or "h0" or "h1") and string decision))
        {
            return null;
        }

        double? statistic = fields.Number("statistic");
        double? relayedLimit = decision == "change" ? RelayedLimit(statistic) : null;
        return new DecisionMessage(network, node, round, decision)
        {
            Id = fields.Text("id") is { Length: > 0 } id ? id : $"round-{round}",
            Direction = fields.Text("direction"),
            First = fields.Text("first"),
            FirstId = fields.Integer("firstId"),
            Statistic = relayedLimit is null ? statistic : 0,
            Limit = fields.Number("limit") ?? relayedLimit,
            Quantity = fields.Text("quantity"),
            Change = fields.Number("change"),
            Larger = fields.Flag("larger") ?? false,
            Age = TimeSpan.FromSeconds(Math.Clamp(fields.Number("ageSeconds") ?? 0, 0, MaxAge.TotalSeconds)),
        };
    }

    // A node of release 0.2 knows no limits, and publishes the statistic as it stood in the beacon.
    private static double? RelayedLimit(double? statistic) =>
        statistic < 0 ? Math.Round(statistic.Value + Core.Decisions.Decision.LimitOffset, 3) : null;
}
