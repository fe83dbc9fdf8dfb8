using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Replaying;

/// <summary>
/// Joins the settings of several quantities into one file, from which <see cref="SettingsFile.For"/> gives each back.
/// </summary>
internal static class PerQuantity
{
    public static SettingsFile Merge(SettingsFile[] parts)
    {
        if (parts.Length == 1)
        {
            return parts[0];
        }

        IEnumerable<Setting> merged = parts
            .SelectMany(part => part.ToArray().Select(setting => (Quantity: part.Text("quantity")!, Setting: setting)))
            .GroupBy(item => (item.Setting.Key, item.Setting.Node))
            .Select(group => Join([.. group], parts.Length));
        return SettingsFile.Of([.. merged]);
    }

    /// <summary>A value for each quantity, by its position.</summary>
    public static string List(Quantity[] quantities, Func<int, string> valueOf) => quantities.Length == 1
        ? valueOf(0)
        : string.Join(',', quantities.Select((quantity, index) => $"{Quantities.NameOf(quantity)}:{valueOf(index)}"));

    private static Setting Join((string Quantity, Setting Setting)[] items, int quantities)
    {
        Setting first = items[0].Setting;
        if (items.Length == quantities && Array.TrueForAll(items, item => item.Setting.Value == first.Value))
        {
            return first;
        }

        IEnumerable<string> values =
            items.Select(item => first.Key == "quantity" ? item.Quantity : $"{item.Quantity}:{item.Setting.Value}");
        return new Setting(first.Key, first.Node, string.Join(',', values), first.Place);
    }
}
