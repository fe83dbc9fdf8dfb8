using RcFirmware.Core.Settings;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Live.Bridge;

/// <summary>Which of a broker's messages are readings.</summary>
/// <param name="Topics">MQTT filters.</param>
/// <param name="Fields">Each has a quantity of its own.</param>
/// <param name="StaleAfter">How long a report stands.</param>
internal sealed record BridgeOptions(IReadOnlyList<string> Topics, IReadOnlyList<Field> Fields, TimeSpan StaleAfter)
{
    /// <summary>Names of sensors to leave out, in which <c>*</c> stands for any text.</summary>
    public IReadOnlyList<string> Ignored { get; init; } = [];

    public IReadOnlyDictionary<Quantity, double> Scales { get; init; } = new Dictionary<Quantity, double>();

    /// <summary>
    /// Availability comes first, so that a sensor is known to be offline before its retained reading arrives.
    /// </summary>
    public IEnumerable<string> Subscriptions => Topics.SelectMany(Availability.TopicsOf).Concat(Topics).Distinct();
}

/// <summary>Something that the bridge's user should know.</summary>
internal sealed record BridgeNote(string Text) : NodeEvent;

internal sealed record SensorMessage(string Topic, string Payload, bool Retained);
