using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>
/// Reads the messages of our own nodes, as they publish them and as <c>rcnet monitor --json-lines</c> prints them.
/// </summary>
internal static class OwnReports
{
    private static readonly string[] Signs = ["slotseconds", "livenodes", "firstid"];

    public static bool IsOurs(Message message) =>
        message.Topic.StartsWith("rcnet/", StringComparison.Ordinal)
        || (message["type"], message["network"], message["reading"]) is ("reading", not null, not null)
        || (Find(message, "node") is not null && Signs.Any(sign => Find(message, sign) is not null));

    /// <summary>Null for a decision, or anything else without a reading.</summary>
    public static Report? Of(Message message)
    {
        if (Find(message, "node") is not string node || Find(message, "reading") is not string reading)
        {
            return null;
        }

        List<Measurement> measurements =
        [
            new("", "reading", reading),
            .. message.Fields!.Where(field => field.Group.Split('.')[^1] == "readings")
                .Select(field => new Measurement("", field.Name, field.Value)),
        ];
        if (Find(message, "quantity") is string quantity && !measurements.Exists(each => each.Quantity == quantity))
        {
            measurements.Add(new Measurement("", quantity, reading));
        }

        string network = message.Topic.Split('/') is ["rcnet", string level, _, _] ? level : message["network"] ?? "";
        bool state = Find(message, "livenodes") is not null;
        return new Report(state ? ReportKind.State : ReportKind.Survey, [network, node], measurements)
        {
            Time = message["time"] ?? "",
            RunningSeconds = state
                ? Number(message, "uptimeseconds")
                : Number(message, "slot") * Number(message, "slotseconds"),
        };
    }

    // The monitor prints a node's fields within an object of its own.
    private static string? Find(Message message, string key) =>
        message[key] ?? message.Fields!.FirstOrDefault(field => field.Key == key && !field.Group.Contains('.'))?.Value;

    private static double? Number(Message message, string key) => NumberFormat.Plain(Find(message, key) ?? "");
}
