using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Sensors;

/// <summary>Quantities as settings and flags spell them.</summary>
internal static class Quantities
{
    /// <summary>The length of an array that is indexed by <see cref="Quantity"/>.</summary>
    public static readonly int Count = Enum.GetValues<Quantity>().Length;

    public static string Word(Quantity quantity) => quantity.ToString().ToLowerInvariant();

    public static Quantity? Parse(string word) =>
        Enum.GetValues<Quantity>().Cast<Quantity?>().FirstOrDefault(quantity => Word(quantity!.Value).Equals(word.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>Those that the <c>quantity</c> key lists, in its order. None if it is absent.</summary>
    public static Quantity[] In(SettingsFile settings) => [.. (settings.Text("quantity") ?? "").Split(',').Select(Parse).OfType<Quantity>()];
}
