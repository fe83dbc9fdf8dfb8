using System.Globalization;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>Finds the time, the sensor and the readings among the fields of another program's message.</summary>
internal static class ForeignReports
{
    /// <param name="levels">Of its topic.</param>
    public static Report? Of(Message message, List<string> levels, RecordingOptions options)
    {
        IReadOnlyList<Leaf> fields = message.Fields!;
        Leaf[] timeFields = MessageTime.FieldsOf(message, options);
        Leaf? node = NodeField(message, options, hasTopic: levels.Count > 0);

        Leaf[] numbers = [.. fields.Except(timeFields).Where(field => field != node && IsReading(field))];
        if (numbers.Length == 0)
        {
            return null;
        }

        string? quantity = Headings.Quantity.Append("type")
            .Select(key => message[key])
            .FirstOrDefault(value => value is not null);
        var payload = new JsonPayload(fields);
        Measurement[] measurements =
        [
            .. numbers.Select(field => InStandardUnit(field, payload, options))
                .OrderBy(each => each.IsConverted)
                .Select(each => Measure(each.Field, numbers, quantity, options))
                .DistinctBy(each => (each.Part, each.Quantity)),
        ];
        var time = MessageTime.Of(message, options);
        return new Report(ReportKind.Fields, node is null ? levels : [node.Value], measurements)
        {
            Time = time.Text,
            TimeName = time.Name,
            IsSelfTimed = timeFields.Length > 0,
            Model = node?.Key == "id" ? $"{message["model"]}.{message["channel"]}".Trim('.') : "",
        };
    }

    // temperature_C and temperature_F are one quantity, unless the user asks for one of them by name.
    private static (Leaf Field, bool IsConverted) InStandardUnit(
        Leaf field, JsonPayload payload, RecordingOptions options)
    {
        if (MeasureName.Of(field.Name) is not { Qualifiers: [] } name
            || payload.UnitOf(field, name.Quantity) is not { } unit)
        {
            return (field, false);
        }

        bool isAsked = options.ValueColumns.Contains(field.Path, StringComparer.OrdinalIgnoreCase);
        string key = name.Unit is null || isAsked ? field.Name : Quantities.NameOf(name.Quantity);
        string value = NumberFormat.Plain(field.Value) is double number
            ? unit.ToStandard(number).ToString("R", CultureInfo.InvariantCulture)
            : field.Value;
        return (new Leaf(field.Group, key, value, field.IsText), !unit.IsStandard);
    }

    // Tasmota reports its own processor's heat beside its sensors'.
    private static bool IsReading(Leaf field) =>
        field is { Value: not "", Key: not "id", Group: not "ESP32" }
        && !Headings.IsTime(field.Name)
        && Cell.KindOf(field.Value) is CellKind.Number or CellKind.Missing;

    // Devices with different chips still share "Temperature". Two chips on one device are two sensors.
    private static Measurement Measure(Leaf field, Leaf[] all, string? quantity, RecordingOptions options)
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

        bool shared = all.Any(other => other.Group != field.Group && other.Key == field.Key);
        return new Measurement(shared ? field.Group : "", field.Name, field.Value);
    }

    private static Leaf? NodeField(Message message, RecordingOptions options, bool hasTopic)
    {
        if (options.NodeColumn is string name)
        {
            return name == RecordingOptions.None ? null : message.Named(name);
        }

        // A topic names its sender. Only a gateway's is shared, and then a field plainly names the sensor.
        IEnumerable<string> keys = hasTopic
            ? Headings.Node.Where(key => key is not ("id" or "sensor" or "device" or "board"))
            : Headings.Node.SkipLast(1).Concat(Headings.NodeIfText).Append("id");
        return keys.SelectMany(key => message.Fields!.Where(field => field.Key == key && field.Value.Length > 0))
            .FirstOrDefault(field =>
                field.IsText || (Headings.Node.Contains(field.Key) && long.TryParse(field.Value, out _)));
    }
}
