using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>Finds the time, the sensor and the readings among the fields of another program's message.</summary>
internal static class ForeignReports
{
    private static readonly string[] TimePartNames = ["year", "month", "day", "hour", "minute", "second"];

    /// <param name="levels">Of its topic.</param>
    public static Report? Of(Message message, List<string> levels, RecordingOptions options)
    {
        IReadOnlyList<Field> fields = message.Fields!;
        Field[] time = TimeFields(fields, options);
        Field? node = NodeField(fields, options, hasTopic: levels.Count > 0);

        Field[] numbers = [.. fields.Except(time).Where(field => field != node && IsReading(field))];
        if (numbers.Length == 0)
        {
            return null;
        }

        string? quantity = Headings.Quantity.Append("type")
            .Select(key => message[key])
            .FirstOrDefault(value => value is not null);
        Measurement[] measurements = [.. numbers.Select(field => Measure(field, numbers, quantity, options))];
        return new Report(ReportKind.Fields, node is null ? levels : [node.Value], measurements)
        {
            Time = TextOf(time),
            TimeName = time is [Field only] ? only.Name : "time",
            IsSelfTimed = time.Length > 0,
        };
    }

    private static string TextOf(Field[] time)
    {
        string[] parts = [.. time.Select(part => part.Value)];
        return time is [{ Key: "year" }, _, _, ..]
            ? $"{string.Join('-', parts[..3])} {string.Join(':', parts[3..])}".Trim()
            : string.Join(' ', parts);
    }

    // Tasmota reports its own processor's heat beside its sensors'.
    private static bool IsReading(Field field) =>
        field is { Value: not "", Key: not "id", Group: not "ESP32" }
        && !Headings.IsTime(field.Name)
        && Cell.KindOf(field.Value) is CellKind.Number or CellKind.Missing;

    // Devices with different chips still share "Temperature". Two chips on one device are two sensors.
    private static Measurement Measure(Field field, Field[] all, string? quantity, RecordingOptions options)
    {
        if (options.ValueColumns.Contains(field.Path, StringComparer.OrdinalIgnoreCase))
        {
            return new Measurement("", field.Path, field.Value);
        }

        if (Headings.Value.Contains(field.Key))
        {
            bool groupNamesIt = field.Group.Length > 0 && all.Length > 1;
            return new Measurement("", groupNamesIt ? field.Group : quantity ?? field.Name, field.Value);
        }

        bool shared = all.Any(other => other != field && other.Key == field.Key);
        return new Measurement(shared ? field.Group : "", field.Name, field.Value);
    }

    private static Field[] TimeFields(IReadOnlyList<Field> fields, RecordingOptions options)
    {
        if (options.TimeColumns is not ([] or [RecordingOptions.None]))
        {
            return [.. options.TimeColumns.Select(name => Named(fields, name)).OfType<Field>()];
        }

        Field? Written(CellKind kind) => fields.Where(field => field.IsText && Cell.KindOf(field.Value) == kind)
            .OrderByDescending(field => Headings.IsTime(field.Name))
            .ThenByDescending(field => TimeSpelling.Of(field.Value)!.Zone.Length > 0)
            .FirstOrDefault();
        if (Written(CellKind.DateAndClock) is { } stamp)
        {
            return [stamp];
        }

        Field[] named =
        [
            .. fields.Where(field =>
                Headings.IsTime(field.Name) || (field.Key == "t" && UnixTime.LooksLikeOne(field.Value))),
        ];
        Field[] parts =
            [.. TimePartNames.Select(name => Named(fields, name)).TakeWhile(part => part is not null).OfType<Field>()];
        return (Written(CellKind.Date), Written(CellKind.Clock)) switch
        {
            ({ } date, { } clock) => [date, clock],
            _ when parts.Length >= 3 => parts,
            _ => [.. named.OrderByDescending(field => UnixTime.LooksLikeOne(field.Value)).Take(1)],
        };
    }

    private static Field? NodeField(IReadOnlyList<Field> fields, RecordingOptions options, bool hasTopic)
    {
        if (options.NodeColumn is string name)
        {
            return name == RecordingOptions.None ? null : Named(fields, name);
        }

        // A topic names its sender. Only a gateway's is shared, and then a field plainly names the sensor.
        IEnumerable<string> keys = hasTopic
            ? Headings.Node.Where(key => key is not ("id" or "sensor" or "device" or "board"))
            : Headings.Node.SkipLast(1).Concat(Headings.NodeIfText).Append("id");
        return keys.SelectMany(key => fields.Where(field => field.Key == key && field.Value.Length > 0))
            .FirstOrDefault(field =>
                field.IsText || (Headings.Node.Contains(field.Key) && long.TryParse(field.Value, out _)));
    }

    private static Field? Named(IReadOnlyList<Field> fields, string name) =>
        fields.FirstOrDefault(field => field.Path.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? fields.FirstOrDefault(field => field.Key == Names.Key(name));
}
