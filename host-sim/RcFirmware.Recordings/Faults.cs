using RcFirmware.Core;

namespace RcFirmware.Recordings;

/// <summary>
/// Counts what could not be read. A few faults are what a logger leaves behind, and earn a warning.
/// Many mean that the file has been misunderstood.
/// </summary>
internal sealed class Faults(string path)
{
    private const double ToleratedShare = 0.05;
    private const int AlwaysTolerated = 2;

    private string? _first;
    private string _advice = "";

    public int Count { get; private set; }

    /// <param name="advice">What to do if there are too many.</param>
    public void Add(int line, string cause, string advice = "")
    {
        if (Count++ == 0)
        {
            (_first, _advice) = ($"{path} line {line}: {cause}", advice);
        }
    }

    /// <summary>Refuses many, and warns of a few.</summary>
    /// <param name="items">What was counted, in the plural.</param>
    public void Report(int goodCount, string items, List<string> warnings)
    {
        if (Count > 0 && (goodCount == 0 || Count > Math.Max(AlwaysTolerated, ToleratedShare * goodCount)))
        {
            throw new InputException(
                $"{_first}. {Count} of {Count + goodCount} {items} cannot be read. {_advice}".TrimEnd());
        }

        Warn(items, warnings);
    }

    /// <summary>For faults that are harmless however many there are.</summary>
    public void Warn(string items, List<string> warnings)
    {
        if (Count > 0)
        {
            warnings.Add(Count == 1 ? $"{_first}; skipped." : $"{_first}; {Count} such {items} skipped.");
        }
    }
}
