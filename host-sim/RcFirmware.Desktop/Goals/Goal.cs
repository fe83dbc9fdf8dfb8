using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Desktop.Goals;

/// <summary>What a user wants found: the least change that matters, and the longest that it may take.</summary>
/// <param name="SmallestChange">One size for all quantities, or a list: <c>temperature:0.5,humidity:3</c>.</param>
/// <param name="Over">Zero for a sudden change.</param>
public sealed record Goal(string SmallestChange, TimeSpan Over)
{
    /// <summary>The quantities that it names. None if one size is for all.</summary>
    public string[] Named => [.. Items.Where(item => item.Length == 2).Select(item => item[0])];

    /// <summary>The flags that state it.</summary>
    public string[] Flags => Over > TimeSpan.Zero
        ? ["--smallest-change", SmallestChange, "--over", Durations.Write(Over)]
        : ["--smallest-change", SmallestChange];

    private IEnumerable<string[]> Items => SmallestChange.Split(',').Select(item => item.Split(':'));

    /// <summary>In the sensors' units. Null if the goal says nothing of that quantity.</summary>
    public double? SizeOf(Quantity quantity) => Items
        .Where(item => item.Length == 1 || item[0] == Quantities.NameOf(quantity))
        .Select(item => (double?)Literal.Number(item[^1]))
        .FirstOrDefault(size => size > 0);

    public int OverSlots(TimeSpan slot) => (int)Math.Clamp(Math.Round(Over / slot), 1, int.MaxValue);

    /// <summary>As in "a change of 1 in temperature or 5 in humidity over 30 min".</summary>
    public string Describe()
    {
        string sizes = string.Join(" or ", Items.Select(item => string.Join(" in ", item.AsEnumerable().Reverse())));
        return Over > TimeSpan.Zero
            ? $"a change of {sizes} over {Durations.Describe(Over)}"
            : $"a sudden change of {sizes}";
    }
}
