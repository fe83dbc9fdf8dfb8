using System.Text.Json;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;

namespace RcFirmware.Live.Bridge;

/// <param name="ReportAgeSeconds">Since the sensor itself last measured anything.</param>
/// <param name="OfflineBy">The topic that says that it, or its gateway, is offline.</param>
internal sealed record SensorState(string Node, string Topic, double? ReportAgeSeconds, string? OfflineBy);

/// <summary>What a bridge publishes of its sensors, and of what it heard and did not use.</summary>
internal sealed record BridgeReport(int Format, IReadOnlyList<SensorState> Sensors, IReadOnlyList<Note> Notes)
{
    public const int CurrentFormat = 1;

    /// <summary>Outside <c>rcnet/</c>, where subscribers expect a node's name.</summary>
    public const string Root = "rcnet-bridge/";

    private const int MostBytes = 512 * 1024;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>The subscriptions that the broker refused.</summary>
    public IReadOnlyList<string> RefusedTopics { get; init; } = [];

    public static string TopicOf(NodeSettings node) => Root + Topics.RootOf(node).Split('/')[1];

    /// <summary>Null if the payload is no report that this release can read.</summary>
    public static BridgeReport? Parse(byte[] payload)
    {
        try
        {
            BridgeReport? report =
                payload.Length > MostBytes ? null : JsonSerializer.Deserialize<BridgeReport>(payload, Json);
            return report is { Format: CurrentFormat } && !report.Sensors.Contains(null) && !report.Notes.Contains(null)
                ? report
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, Json);
}
