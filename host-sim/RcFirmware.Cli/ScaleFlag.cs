using RcFirmware.Core;
using RcFirmware.Core.Settings;

namespace RcFirmware.Cli;

/// <summary>Reads <c>--scale</c>: one factor for every quantity, or one each.</summary>
internal static class ScaleFlag
{
    public static Quantity? QuantityOf(string word) => Enum.GetValues<Quantity>()
        .Where(quantity => Quantities.NameOf(quantity).Equals(word.Trim(), StringComparison.OrdinalIgnoreCase))
        .Cast<Quantity?>()
        .FirstOrDefault();

    /// <param name="text">Null if the flag is absent.</param>
    public static Dictionary<Quantity, double> Parse(string? text)
    {
        if (text is null)
        {
            return [];
        }

        if (!text.Contains(':', StringComparison.Ordinal))
        {
            return Enum.GetValues<Quantity>().ToDictionary(quantity => quantity, _ => Factor(text));
        }

        Dictionary<Quantity, double> scales = [];
        foreach (string[] pair in text.Split(',').Select(part => part.Split(':')))
        {
            if (pair is not [var word, var factor] || QuantityOf(word) is not { } quantity
                || !scales.TryAdd(quantity, Factor(factor)))
            {
                throw new InputException(
                    $"--scale must name each quantity once, as in temperature:0.001,pressure:10, not '{text}'.");
            }
        }

        return scales;
    }

    private static double Factor(string text) => Literal.Number(text.Trim()) is (> 0 or < 0) and var factor
        ? factor
        : throw new InputException($"--scale must be a number other than 0, such as 0.001, not '{text}'.");
}
