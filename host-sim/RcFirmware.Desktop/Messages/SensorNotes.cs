using System.Globalization;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Desktop.Messages;

/// <summary>Writes the notes on a sensor that is read, but may not be what the user thinks.</summary>
internal sealed class SensorNotes(ReaderOptions options, Notes notes)
{
    private static readonly TimeSpan NotablyOld = TimeSpan.FromHours(2);

    // Powers of ten, and for pressure inches of mercury.
    private static readonly double[] Scales = [0.01, 0.1, 0.001, 10, 1000, 33.8639];

    /// <summary>Looks at a sensor after a report of it has been taken.</summary>
    /// <param name="payload">Null for a plain number.</param>
    public void Review(HeardSensor sensor, Report report, SensorMessage message, JsonPayload? payload)
    {
        string topic = message.Topic;
        foreach ((Field field, LatestReport latest) in sensor.Reports.Where(entry => entry.Value.Topic == topic))
        {
            ReviewRange(sensor, field.Quantity, latest);
        }

        if (payload is null)
        {
            return;
        }

        ReviewAge(sensor, message, isDated: payload.Date(message.Retained) is not null);
        if (options.NodeField is { } key && report.Identity.Kind != IdentityKind.Chosen)
        {
            string text = $"{topic} has no '{key}' for --node-field, so its sensor is called {sensor.Name}.";
            notes.Add(topic, "node", text, isMinor: true);
        }

        if (payload.Numbers.Any(leaf => leaf.Key is "power" or "apower"))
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

    private void ReviewAge(HeardSensor sensor, SensorMessage message, bool isDated)
    {
        if (isDated && message.Time - sensor.ReportedAt is { } age && age > NotablyOld)
        {
            notes.Add(message.Topic, "old", $"The last report of {sensor.Name} was {Durations.Describe(age)} old when "
                + "it came. If it is really new, set the clock of the computer that sent it.");
        }
        else
        {
            notes.Withdraw(message.Topic, "old");
        }
    }

    // One wild value among good ones is the node's to judge.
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
}
