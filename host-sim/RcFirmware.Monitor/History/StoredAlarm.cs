using System.Text.Json.Serialization;

namespace RcFirmware.Monitor.History;

/// <summary>What is known of an alarm's end. The numbers are stored.</summary>
internal enum Ending
{
    Standing = 0,

    /// <summary>The monitor saw it clear.</summary>
    Seen = 1,

    /// <summary>It had cleared by that time, while the monitor was not looking.</summary>
    By = 2,

    /// <summary>It was stored by a release that kept no ends.</summary>
    Unknown = 3,
}

/// <summary>What a person has said of an alarm. The numbers are stored.</summary>
internal enum Review
{
    New = 0,
    Acknowledged = 1,
    False = 2,
}

/// <summary>
/// One event as a person sees it. It has several decisions if the parts of a split network each took one.
/// </summary>
/// <param name="Late">It may have started before <paramref name="Start"/>.</param>
/// <param name="Recovered">It was pieced together from the nodes' states.</param>
/// <param name="Rounds">Those of its decisions: the latest few, if there are many.</param>
internal sealed record StoredAlarm(
    long Number,
    string Network,
    DateTimeOffset Start,
    DateTimeOffset? End,
    Ending Ending,
    Review Review,
    string Decision,
    string? Direction,
    string? Quantity,
    string? First,
    long? FirstId,
    bool Larger,
    bool Late,
    bool Recovered,
    IReadOnlyList<long> Rounds)
{
    /// <summary>The limit that the first node's reading passed. Null for a change.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Limit { get; init; }

    /// <summary>
    /// From its start to its end. An end that no one saw may be hours late, so the start stands for it.
    /// </summary>
    public Period During(DateTimeOffset now) => Ending switch
    {
        Ending.Standing => new(Start, Period.Later(Start, now)),
        Ending.Seen => new(Start, End!.Value),
        _ => new(Start, Start),
    };

    /// <summary>What happened, as in "Temperature rose" or "Temperature above -15 °C".</summary>
    public string Title
    {
        get
        {
            string subject = Quantities.Names.Contains(Quantity)
                ? char.ToUpperInvariant(Quantity![0]) + Quantity[1..]
                : "Readings";
            if (Limit is { } limit)
            {
                return $"{subject} {Phrases.Beyond(Direction, limit, Quantity)}";
            }

            string verb = Direction switch { "up" => "rose", "down" => "fell", _ => "changed" };
            return Decision == "h1" ? "Signal present (H1)" : $"{subject} {verb}{(Larger ? " much further" : "")}";
        }
    }
}

/// <param name="Change">How far the node's own reading moved, in the sensor's units.</param>
/// <param name="Estimated">The node did not say, so this is worked out from its stored readings.</param>
internal sealed record Contribution(string Node, double? Change, bool Estimated);
