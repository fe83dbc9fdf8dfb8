using System.Globalization;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Desktop.Messages;

/// <summary>Writes the notes on what a message held that was not used, or was used with a doubt.</summary>
internal sealed class Advice(ReaderOptions options, Notes notes)
{
    private const string Unread = "unread";
    private const int KeysListed = 12;
    private const int MostUnreadKeys = 100;

    private static readonly TimeSpan NotablyOld = TimeSpan.FromHours(2);

    // Powers of ten, and for pressure inches of mercury.
    private static readonly double[] Scales = [0.01, 0.1, 0.001, 10, 1000, 33.8639];

    private readonly List<string> _unreadKeys = [];

    /// <summary>The names of numbers that no field asks for.</summary>
    public IReadOnlyList<string> UnreadKeys => _unreadKeys;

    public void NotJson(string topic) =>
        notes.Add(topic, Unread, $"{topic} is left out: it sent something that is not whole JSON.");

    public void NoNumber(string topic, string payload) => notes.Add(
        topic, Unread, $"{topic} is left out: '{payload[..Math.Min(payload.Length, 40)]}' is no reading.", isMinor: true);

    /// <summary>A plain number whose topic names no field.</summary>
    /// <param name="unit">As stated, or empty.</param>
    public void Unnamed(string topic, string level, string unit)
    {
        NoteKey(level);
        MeasureName? name = MeasureName.Of(level);
        Quantity? quantity = name?.Quantity ?? (Unit.Named(unit) is { Symbol: not "%" } stated ? stated.Quantity : null);
        if (quantity is null)
        {
            string flag = $"--field {Note.Quoted(level)}";
            notes.Add(topic, Unread, $"{topic} is left out: it names no {Asked()}. To read it, give {flag}.", isMinor: true);
        }
        else if (!IsAsked(quantity.Value) && name is { IsReading: true })
        {
            OtherQuantity(topic, quantity.Value, Quantities.NameOf(quantity.Value));
        }
        else
        {
            string cause = name is { IsReading: false } ? ", as a setting or the device's own value" : "";
            string flag = Field.FlagWith(options.Fields, quantity.Value, level);
            notes.Add(topic, Unread, $"{topic} is left out{cause}. To read it, give {flag}.", !IsAsked(quantity.Value));
        }
    }

    /// <summary>Looks through a JSON message for what was not read.</summary>
    /// <param name="isKnown">A sensor has been heard on the topic.</param>
    public void Review(string topic, JsonPayload payload, IReadOnlyList<Measurement> read, bool isKnown)
    {
        Leaf[] unread = [.. payload.Numbers.Where(leaf => !read.Any(each => each.Key == leaf.Name && each.Group == leaf.Group))];
        Array.ForEach(unread, leaf => NoteKey(leaf.Name));
        bool advised = false;
        foreach (var same in unread.Where(leaf => MeasureName.Of(leaf.Name) is { IsReading: true })
            .GroupBy(leaf => MeasureName.Of(leaf.Name)!.Quantity, leaf => leaf.Name))
        {
            advised |= Mention(topic, same.Key, [.. same.Distinct()], isRead: read.Any(each => each.Field.Quantity == same.Key));
        }

        if (read.Count == 0 && !isKnown && !advised && unread.Length > 0)
        {
            string keys = string.Join(", ", unread.Select(leaf => leaf.Path).Take(KeysListed));
            notes.Add(topic, Unread, $"{topic} has no number that --field asks for. It has: {keys}.", isMinor: true);
        }
    }

    /// <summary>Looks at a sensor after a report of it has been taken.</summary>
    public void Review(HeardSensor sensor, Report report, SensorMessage message, JsonPayload? payload)
    {
        string topic = message.Topic;
        notes.Withdraw(topic, Unread);
        foreach ((Field field, LatestReport latest) in sensor.Reports.Where(entry => entry.Value.Topic == topic))
        {
            ReviewRange(sensor, field.Quantity, latest);
        }

        if (message.Time - sensor.ReportedAt is { } age && age > NotablyOld && payload?.Date(message.Retained) is not null)
        {
            notes.Add(topic, "old", $"The last report of {sensor.Name} is dated {Durations.Describe(age)} ago. "
                + "If it is really new, set the clock of the computer that sent it.");
        }
        else
        {
            notes.Withdraw(topic, "old");
        }

        if (options.NodeField is { } key && payload is not null && report.Identity.Kind != IdentityKind.Chosen)
        {
            notes.Add(topic, "node", $"{topic} has no '{key}' for --node-field, so it is called {sensor.Name}.", isMinor: true);
        }

        if (payload is not null && payload.Numbers.Any(leaf => leaf is { Group: "", Key: "power" or "apower" }))
        {
            notes.Add(topic, "power", $"{sensor.Name} also reports power, so its temperature may be a plug's own. "
                + $"To leave it out, give --ignore {Note.Quoted(sensor.Name)}.");
        }
    }

    private static bool IsPlausible(Quantity quantity, double value) => quantity switch
    {
        Quantity.Temperature => value is >= -100 and <= 200,
        Quantity.Humidity => value is >= 0 and <= 110,
        Quantity.Pressure => value is >= 300 and <= 1100,
        _ => true,
    };

    private static bool IsUsual(Quantity quantity, double value) =>
        quantity == Quantity.Pressure ? value is >= 700 and <= 1100 : value is >= 10 and <= 100;

    private void ReviewRange(HeardSensor sensor, Quantity quantity, LatestReport latest)
    {
        (string name, string subject) = (Quantities.NameOf(quantity), $"range of {quantity} at {sensor.Name}");
        if (IsPlausible(quantity, latest.Value))
        {
            notes.Withdraw(latest.Topic!, subject);
        }
        else if (!double.IsNaN(latest.Value) && !IsPlausible(quantity, latest.Previous))
        {
            double scale = Array.Find(Scales, each => IsUsual(quantity, each * latest.Value));
            double given = options.Scales.GetValueOrDefault(quantity, 1);
            string factor = scale == 0 ? "FACTOR" : (scale * given).ToString("G6", CultureInfo.InvariantCulture);
            notes.Add(latest.Topic!, subject, $"The {name} of {sensor.Name} is {latest.Value:0.###}, which is out of "
                + $"range. Nodes work in °C, % and hPa. To convert it, give --scale {name}:{factor}.");
        }
    }

    // Says whether it made a note about the topic.
    private bool Mention(string topic, Quantity quantity, string[] keys, bool isRead)
    {
        string[] plain = Array.FindAll(keys, key => MeasureName.Of(key)!.Qualifiers is []);
        if (!IsAsked(quantity))
        {
            Array.ForEach([.. plain.Take(1)], key => OtherQuantity(topic, quantity, key));
            return false;
        }

        // Beside a key that is read, another plain one is the same number in another unit.
        string[] others = isRead ? [.. keys.Except(plain)] : keys;
        if (others.Length > 0)
        {
            string flag = Field.FlagWith(options.Fields, quantity, string.Join('+', others));
            string list = string.Join(" and ", others);
            notes.Add(topic, $"{quantity}", $"{topic} has {list}, which is left out. To read it, give {flag}.");
        }

        return others.Length > 0;
    }

    // Most sensors give several quantities, so this is said once for all.
    private void OtherQuantity(string topic, Quantity quantity, string key)
    {
        string flag = Field.FlagWith(options.Fields, quantity, key);
        notes.Add("", key, $"{topic} has {Quantities.NameOf(quantity)}, which is left out for every sensor. "
            + $"To read it, give {flag}.", isMinor: true);
    }

    private bool IsAsked(Quantity quantity) => options.Fields.Any(field => field.Quantity == quantity);

    private string Asked() => string.Join(" or ", options.Fields.Select(field => field.Name));

    private void NoteKey(string key)
    {
        if (_unreadKeys.Count < MostUnreadKeys && !_unreadKeys.Contains(key))
        {
            _unreadKeys.Add(key);
        }
    }
}
