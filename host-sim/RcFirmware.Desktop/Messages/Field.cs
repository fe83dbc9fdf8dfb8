using RcFirmware.Core;
using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Messages;

/// <summary>
/// What to take from a sensor's messages. A key is a name such as <c>co2</c>, or a path such as
/// <c>BME280.Temperature</c>. The key <c>temperature</c>, <c>humidity</c> or <c>pressure</c> stands for every
/// spelling of that quantity.
/// </summary>
/// <param name="Name">The quantity, or its only key.</param>
public sealed record Field(string Name, Quantity Quantity)
{
    /// <summary>Stands for whatever number a message consists of.</summary>
    public static Field Unnamed { get; } = new("", Quantity.Other);

    /// <summary>Temperature, humidity and pressure.</summary>
    public static IReadOnlyList<Field> Standard { get; } =
        [Of(Quantity.Temperature), Of(Quantity.Humidity), Of(Quantity.Pressure)];

    public IReadOnlyList<string> Keys => JoinedKeys is null ? [Name] : JoinedKeys.Split('+');

    // Text, so that equal fields compare equal.
    private string? JoinedKeys { get; init; }

    public static Field Of(Quantity quantity) => new(Quantities.NameOf(quantity), quantity);

    /// <summary>Reads a key, or a quantity with its keys: <c>temperature=tC+local_temperature</c>.</summary>
    public static Field Named(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var list])
        {
            MeasureName? measure = MeasureName.Of(text.Split('.')[^1]) ?? MeasureName.Of(text);
            return new Field(text, measure?.Quantity ?? Quantity.Other);
        }

        string[] keys = list.Split('+', StringSplitOptions.TrimEntries);
        return QuantityCalled(name) is { } quantity && !keys.Contains("")
            ? Of(quantity) with { JoinedKeys = string.Join('+', keys) }
            : throw new InputException($"'{text}' must give temperature, humidity or pressure the keys that hold it, "
                + "as in temperature=tC+local_temperature,humidity=rh.");
    }

    /// <summary>As the user would type it.</summary>
    public override string ToString() => JoinedKeys is null ? Name : $"{Name}={JoinedKeys}";

    /// <summary>Null unless the word is the very name of a quantity.</summary>
    internal static Quantity? QuantityCalled(string word) =>
        Standard.FirstOrDefault(field => field.Name.Equals(word, StringComparison.OrdinalIgnoreCase))?.Quantity;

    /// <summary>The flag that reads these fields, and one more key of a quantity.</summary>
    internal static string FlagWith(IReadOnlyList<Field> fields, Quantity quantity, string key)
    {
        Field? same = fields.FirstOrDefault(field => field.Quantity == quantity);
        string name = Quantities.NameOf(quantity);
        string[] keys = [.. same?.Keys ?? [], key];
        string added =
            keys is [var only] && QuantityCalled(only) is not null ? name : $"{name}={string.Join('+', keys)}";
        IEnumerable<string> others = fields.Where(field => field.Quantity != Quantity.Other)
            .Select(field => field == same ? added : field.ToString());
        string list = string.Join(',', same is null ? others.Append(added) : others);
        return $"--field {Note.Quoted(list)}";
    }
}
