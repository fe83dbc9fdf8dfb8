using System.Text.RegularExpressions;
using RcFirmware.Desktop.Messages;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>One line of a log of messages: perhaps a time, perhaps a topic, and a payload.</summary>
/// <param name="Arrival">When it was captured, as written. Empty if the line does not say, and so is the topic.</param>
/// <param name="Fields">Null if the payload is damaged.</param>
internal sealed partial record Message(string Arrival, string Topic, string Payload, IReadOnlyList<Leaf>? Fields)
{
    /// <summary>The broker had kept it, so it was sent at some earlier time.</summary>
    public bool IsRetained { get; init; }

    /// <summary>Null if the line is not a message of any form.</summary>
    /// <param name="topics">Those of earlier lines. A line with nothing after one of them has an empty payload.</param>
    public static Message? Parse(string line, IReadOnlySet<string>? topics = null)
    {
        bool endsOpen = line.EndsWith(' ');
        line = line.Trim().Trim('\0', '\x1a', '\ufeff');
        LeadingTime? time = line is ['{', ..] ? null : LeadingTime.Of(line);
        (string arrival, string rest) = (time?.Time ?? "", time?.Rest ?? line);
        if (JsonStart().Match(rest) is { Success: true } json)
        {
            string payload = rest[json.Index..(Math.Max(json.Index, rest.LastIndexOf('}')) + 1)];
            return Unwrap(new Message(arrival, TopicIn(rest[..json.Index]), payload, Leaf.AllIn(payload)));
        }

        if (topics?.Contains(rest) == true || (endsOpen && LoneTopic().IsMatch(rest)))
        {
            return OfPayload(arrival, rest, "");
        }

        if (TopicAndValue().Match(rest) is { Success: true } plain)
        {
            string value = plain.Groups["value"].Value;
            return OfPayload(arrival, plain.Groups["topic"].Value, value == "(null)" ? "" : value);
        }

        if (EspHomeLog().Match(rest) is { Success: true } logged)
        {
            return new Message(
                arrival, "", rest, [new Leaf("", logged.Groups[1].Value, logged.Groups[2].Value, IsText: false)]);
        }

        return Payloads.Labelled(rest) is { } labelled ? new Message(arrival, "", rest, labelled) : null;
    }

    /// <summary>The value of a field at the top, whatever its case and punctuation. Null if there is none.</summary>
    public string? this[string key] =>
        Fields?.FirstOrDefault(field => field.Group.Length == 0 && field.Key == key)?.Value;

    /// <summary>The field with this path, or else with this name at any depth.</summary>
    public Leaf? Named(string name) =>
        Fields!.FirstOrDefault(field => field.Path.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? Fields!.FirstOrDefault(field => field.Key == Names.Key(name));

    private static Message OfPayload(string arrival, string topic, string payload) =>
        new(
            arrival,
            topic,
            payload,
            payload is ['{', ..] ? Leaf.AllIn(payload) : [new Leaf("", "", payload, IsText: false)]);

    // mosquitto_sub -F %j or %J, and Node-RED, put the topic and the payload in an object of their own.
    private static Message Unwrap(Message outer)
    {
        if (outer["topic"] is not string topic || !outer.Fields!.Any(field => field.Path.Split('.')[0] == "payload"))
        {
            return outer;
        }

        string arrival = outer.Fields!.FirstOrDefault(field =>
            field.Group.Length == 0 && Headings.IsTime(field.Name))?.Value
            ?? outer.Arrival;
        string payload = outer["payload"] ?? Payloads.Member(outer.Payload, "payload");
        return OfPayload(arrival, topic, payload == "null" ? "" : payload) with
        {
            IsRetained = outer["retain"] is "1" or "true",
        };
    }

    private static string TopicIn(string prefix) => QuotedTopic().Match(prefix) is { Success: true } quoted
        ? quoted.Groups[1].Value
        : LogTag().Replace(prefix, "").Trim(' ', '\t', ',', ';', '|', ':', '=', '[', '"');

    [GeneratedRegex("""\{\s*("(?!")|\})""")]
    private static partial Regex JsonStart();

    // A topic has a letter and a slash. It may hold spaces, so the payload is the last word, or a number and its unit.
    [GeneratedRegex(
        @"^([A-Z]{3}: )?(?<topic>(?=[^\s,;|/]*/)/?[\p{L}$][^\t,;|]*?(?<! -?\d+\.\d+))"
            + @"( [:=] | +|\t)"
            + @"(?<value>-?[\d.,]+ (°[CF]|℃|℉|%|[hk]?Pa|mbar|inHg|mmHg|ppm)|-?\d+[.,]\d+( [CFK])?|[^\s,;|]+)"
            + @"( \(retained\))?$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex TopicAndValue();

    [GeneratedRegex(@"^\p{L}[^\s,;|]*/[^\s,;|]+$")]
    private static partial Regex LoneTopic();

    [GeneratedRegex(@"'(.+)': Sending state (\S+)")]
    private static partial Regex EspHomeLog();

    // Zigbee2MQTT's log.
    [GeneratedRegex("topic '([^']+)'")]
    private static partial Regex QuotedTopic();

    // Tasmota's console.
    [GeneratedRegex("^[A-Z]{3}: ")]
    private static partial Regex LogTag();
}
