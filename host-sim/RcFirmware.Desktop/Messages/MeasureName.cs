using System.Collections.Concurrent;
using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Messages;

/// <summary>What a key or a topic's level says of its number, as <c>loft_temp_F</c> does.</summary>
/// <param name="Unit">Null if the name states none.</param>
/// <param name="Qualifiers">Its other words, here <c>loft</c>.</param>
public sealed record MeasureName(Quantity Quantity, Unit? Unit, IReadOnlyList<string> Qualifiers)
{
    private const int MostRemembered = 4096;

    // Longer phrases stand first. ESPHome writes "température" as temp__rature.
    private static readonly (Quantity Quantity, string[] Phrase)[] Spellings =
    [
        .. Spelt(Quantity.Temperature, "temp rature,temperature,temperatur,temperatura,temperatuur,temp"),
        .. Spelt(
            Quantity.Humidity,
            "relative humidity,humidity,humidite,humid,hum,rh,luftfeuchtigkeit,luftfeuchte,feuchte,humedad,umidita"),
        .. Spelt(Quantity.Pressure, "pressure,pression,luftdruck"),
    ];

    // As one word among others these mean something else: button_press, tf_luna.
    private static readonly Dictionary<string, string> ShortNames = new()
    {
        ["tc"] = "temp c",
        ["tf"] = "temp f",
        ["press"] = "pressure",
        ["pres"] = "pressure",
        ["baro"] = "pressure",
    };

    // A number that is set, or worked out, or that is the heat of the device's own electronics.
    private static readonly string[] NotMeasured =
    [
        "offset", "calibration", "correction", "compensation", "precision", "sensitivity", "delta", "target", "set",
        "setpoint", "comfort", "eco", "away", "holiday", "boost", "frost", "protection", "min", "max", "minimum",
        "maximum", "limit", "threshold", "alarm", "unit", "units", "scale", "absolute", "dew", "dewpoint", "color",
        "colour", "internal", "device", "cpu", "mcu", "soc", "chip", "deadzone", "hysteresis", "sampling", "interval",
        "timeout", "accuracy", "range", "variation", "display",
    ];

    private static readonly ConcurrentDictionary<string, MeasureName?> Remembered = [];

    /// <summary>False for a setting, a derived value, or the temperature of the device's own chip.</summary>
    public bool IsReading => !Qualifiers.Any(NotMeasured.Contains);

    /// <summary>Null if the name mentions no temperature, humidity or pressure.</summary>
    public static MeasureName? Of(string name)
    {
        // Every message repeats the same few names.
        if (!Remembered.TryGetValue(name, out MeasureName? found))
        {
            found = Find(NameWords.Of(ShortNames.GetValueOrDefault(NameWords.Key(name), name)))
                ?? Find(NameWords.Finely(name));
            _ = Remembered.Count < MostRemembered && Remembered.TryAdd(name, found);
        }

        return found;
    }

    private static IEnumerable<(Quantity, string[])> Spelt(Quantity quantity, string phrases) =>
        phrases.Split(',').Select(phrase => (quantity, phrase.Split(' ')));

    // The last mention counts, since it is what temp_sensor_humidity measures.
    private static MeasureName? Find(string[] words)
    {
        if (words is [.. var before, "tempc" or "tempf"])
        {
            words = [.. before, "temp", words[^1][^1..]];
        }

        string[] plain = Array.ConvertAll(words, Accents.Remove);
        for (int end = words.Length; end > 0; end--)
        {
            foreach ((Quantity quantity, string[] phrase) in Spellings)
            {
                if (plain.AsSpan(0, end).EndsWith(phrase))
                {
                    Unit? unit = UnitAfter(words[end..], quantity);
                    string[] after = unit is null ? words[end..] : [];
                    return new(quantity, unit, [.. words[..(end - phrase.Length)], .. after]);
                }
            }
        }

        return null;
    }

    // A lone k is likelier a thermocouple's type than kelvin.
    private static Unit? UnitAfter(string[] words, Quantity quantity) =>
        words is not ["k"] && Unit.Named(string.Concat(words)) is { } unit && unit.Quantity == quantity ? unit : null;
}
