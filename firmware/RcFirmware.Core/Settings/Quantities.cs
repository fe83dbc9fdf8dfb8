namespace RcFirmware.Core.Settings;

/// <summary>
/// Settings for several quantities: <c>quantity = temperature,humidity</c> lists them, and a value
/// such as <c>temperature:0.02,humidity:0.1</c> gives each its own.
/// </summary>
public static class Quantities
{
    // The keys whose value may differ by quantity, each between spaces.
    private const string OwnKeys = " direction shift threshold lone-threshold mean sigma baseline drift clip leap"
        + " stuck-slots min-reading max-reading max-jump error-value rise-factor fall-factor lone-shift"
        + " lone-rise-factor lone-fall-factor alarm-above alarm-below ";

    public static string NameOf(Quantity quantity) => quantity switch
    {
        Quantity.Temperature => "temperature",
        Quantity.Pressure => "pressure",
        Quantity.Humidity => "humidity",
        _ => "other",
    };

    /// <summary>The unit of its readings, as Home Assistant writes it. Null for any other quantity.</summary>
    public static string? UnitOf(Quantity quantity) => quantity switch
    {
        Quantity.Temperature => "°C",
        Quantity.Pressure => "hPa",
        Quantity.Humidity => "%",
        _ => null,
    };

    /// <summary>Whether the key's value may differ by quantity.</summary>
    public static bool MayDiffer(string key) => OwnKeys.IndexOf(" " + key + " ") >= 0;

    /// <summary>Those that the file's <c>quantity</c> lists, in its order. There is at least one.</summary>
    public static Quantity[] In(SettingsFile file)
    {
        string[] names = (file.Text("quantity") ?? "other").Split(',');
        var listed = new Quantity[names.Length];
        int seen = 0;
        for (int i = 0; i < names.Length; i++)
        {
            int found = Find(names[i]);
            int least = names.Length == 1 ? (int)Quantity.Other : (int)Quantity.Temperature;
            if (found < least || (seen & (1 << found)) != 0)
            {
                throw file.Error("quantity", "must be other, or list any of temperature, pressure and humidity once");
            }

            seen |= 1 << found;
            listed[i] = (Quantity)found;
        }

        return listed;
    }

    /// <summary>The setting as it applies to one quantity, or null if its list leaves that one out.</summary>
    internal static Setting? Narrow(Setting setting, Quantity quantity)
    {
        if (setting.Key == "quantity" && setting.Value.IndexOf(',') >= 0)
        {
            return WithValue(setting, NameOf(quantity));
        }

        if (setting.Value.IndexOf(':') < 0 || !MayDiffer(setting.Key))
        {
            return setting;
        }

        if (quantity == Quantity.Other)
        {
            throw Error(setting, "has values for named quantities, so set quantity to list them");
        }

        Setting? narrowed = null;
        foreach (string item in setting.Value.Split(','))
        {
            string[] parts = item.Split(':');
            int named = parts.Length == 2 ? Find(parts[0]) : -1;
            if (named <= (int)Quantity.Other || (named == (int)quantity && narrowed is not null))
            {
                throw Error(setting, "must name each quantity once, as in temperature:0.5,humidity:2");
            }

            narrowed = named == (int)quantity ? WithValue(setting, parts[1].Trim()) : narrowed;
        }

        return narrowed;
    }

    private static int Find(string name)
    {
        string wanted = name.Trim().ToLower();
        int quantity = (int)Quantity.Humidity;
        while (quantity >= 0 && NameOf((Quantity)quantity) != wanted)
        {
            quantity--;
        }

        return quantity;
    }

    private static Setting WithValue(Setting setting, string value) =>
        new(setting.Key, setting.Node, value, setting.Place);

    private static InputException Error(Setting setting, string cause) =>
        new(setting.Place + ": " + setting.Key + " " + cause + ".");
}
