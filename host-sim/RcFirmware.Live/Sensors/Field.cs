using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Sensors;

/// <summary>
/// What to take from a sensor's messages: a name such as <c>temperature</c>, or a path such as
/// <c>BME280.Temperature</c>.
/// </summary>
internal sealed record Field(string Name, Quantity Quantity)
{
    /// <summary>Stands for whatever number a message consists of.</summary>
    public static Field Unnamed { get; } = new("", Quantity.Other);

    /// <summary>The words by which a topic would name it.</summary>
    public string[] Words { get; } = NameWords.Of(Name.Split('.')[^1]);

    public static Field Of(Quantity quantity) => new(Quantities.NameOf(quantity), quantity);

    public static Field Named(string name) =>
        new(name, NameWords.Of(name).Select(QuantityOf).LastOrDefault(known => known != Quantity.Other));

    /// <param name="path">The keys that lead to a value, parted by dots.</param>
    public bool Matches(string path) => path.Equals(Name, StringComparison.OrdinalIgnoreCase)
        || path.EndsWith("." + Name, StringComparison.OrdinalIgnoreCase);

    private static Quantity QuantityOf(string word) => word switch
    {
        "temperature" or "temp" => Quantity.Temperature,
        "humidity" or "hum" => Quantity.Humidity,
        "pressure" => Quantity.Pressure,
        _ => Quantity.Other,
    };
}
