using System.Text.Json.Serialization;
using Quantity = RcFirmware.Core.Settings.Quantity;

namespace RcFirmware.Monitor;

/// <summary>All that a sensor gave at one moment, under the names of the payloads' <c>readings</c>.</summary>
internal sealed record Quantities(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Temperature = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Humidity = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Pressure = null)
{
    public static readonly string[] Names = ["temperature", "humidity", "pressure"];

    public static Quantities None { get; } = new();

    /// <summary>For a node that publishes one reading alone.</summary>
    public static Quantities Only(string? quantity, double? reading) => quantity switch
    {
        "temperature" => new(Temperature: reading),
        "humidity" => new(Humidity: reading),
        "pressure" => new(Pressure: reading),
        _ => None,
    };

    /// <summary>Empty for a quantity that has no known unit.</summary>
    public static string Unit(string? quantity) => Enum.TryParse(quantity, ignoreCase: true, out Quantity known)
        ? Core.Settings.Quantities.UnitOf(known) ?? ""
        : "";

    public double? Of(string quantity) => quantity switch
    {
        "temperature" => Temperature,
        "humidity" => Humidity,
        "pressure" => Pressure,
        _ => null,
    };
}
