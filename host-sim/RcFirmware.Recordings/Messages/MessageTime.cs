using RcFirmware.Desktop.Messages;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>The time of a message, as written.</summary>
/// <param name="Text">Empty if it has none.</param>
/// <param name="Name">The field that held it, which may state its unit.</param>
internal sealed record MessageTime(string Text, string Name)
{
    private static readonly string[] PartNames = ["year", "month", "day", "hour", "minute", "second"];

    /// <summary>It is the capture's, not the sender's.</summary>
    public bool IsArrival { get; private init; }

    public static MessageTime Of(Message message, RecordingOptions options)
    {
        Leaf[] fields = IsArrivalBetter(message, ownIsMissing: false, options) ? [] : FieldsOf(message, options);
        return IsArrivalBetter(message, ownIsMissing: fields.Length == 0, options)
            ? new MessageTime(message.Arrival, "time") { IsArrival = true }
            : new MessageTime(TextOf(fields), fields is [Leaf only] ? only.Name : "time");
    }

    /// <summary>The capture's clock is likelier than a device's to be set, and to state its zone.</summary>
    public static bool IsArrivalBetter(Message message, bool ownIsMissing, RecordingOptions options) =>
        message.Arrival.Length > 0 && options.TimeColumns.Count == 0
        && (ownIsMissing || Cell.KindOf(message.Arrival) != CellKind.Clock);

    /// <summary>The fields of the payload that hold its time.</summary>
    public static Leaf[] FieldsOf(Message message, RecordingOptions options)
    {
        IReadOnlyList<Leaf> fields = message.Fields!;
        if (options.TimeColumns is not ([] or [RecordingOptions.None]))
        {
            return [.. options.TimeColumns.Select(message.Named).OfType<Leaf>()];
        }

        Leaf? Written(CellKind kind) => fields.Where(field => field.IsText && Cell.KindOf(field.Value) == kind)
            .OrderByDescending(field => Headings.IsTime(field.Name))
            .ThenByDescending(field => TimeSpelling.Of(field.Value)!.Zone.Length > 0)
            .FirstOrDefault();
        if (Written(CellKind.DateAndClock) is { } stamp)
        {
            return [stamp];
        }

        Leaf[] named =
        [
            .. fields.Where(field =>
                Headings.IsTime(field.Name) || (field.Key == "t" && UnixTime.LooksLikeOne(field.Value))),
        ];
        Leaf[] parts = [.. PartNames.Select(message.Named).TakeWhile(part => part is not null).OfType<Leaf>()];
        return (Written(CellKind.Date), Written(CellKind.Clock)) switch
        {
            ({ } date, { } clock) => [date, clock],
            _ when parts.Length >= 3 => parts,
            _ => [.. named.OrderByDescending(field => UnixTime.LooksLikeOne(field.Value)).Take(1)],
        };
    }

    private static string TextOf(Leaf[] time)
    {
        string[] parts = [.. time.Select(part => part.Value)];
        return time is [{ Key: "year" }, _, _, ..]
            ? $"{string.Join('-', parts[..3])} {string.Join(':', parts[3..])}".Trim()
            : string.Join(' ', parts);
    }
}
