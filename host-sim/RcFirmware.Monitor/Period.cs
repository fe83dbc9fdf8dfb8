using RcFirmware.Core;

namespace RcFirmware.Monitor;

/// <summary>A stretch of time that includes <paramref name="From"/> and leaves out <paramref name="To"/>.</summary>
internal readonly record struct Period(DateTimeOffset From, DateTimeOffset To)
{
    public static Period Always { get; } = new(DateTimeOffset.MinValue, DateTimeOffset.MaxValue);

    /// <summary>Either end may be left open. With both open, it gives null.</summary>
    /// <exception cref="InputException">One is not a time, or they are in the wrong order.</exception>
    public static Period? Parse(string? from, string? to)
    {
        var period = new Period(Read(from) ?? Always.From, Read(to) ?? Always.To);
        return period switch
        {
            _ when from is null && to is null => null,
            _ when period.From < period.To => period,
            _ => throw new InputException($"The time range must end after it starts, but it is from {from} to {to}."),
        };

        static DateTimeOffset? Read(string? text) => MonitorJson.ParseTime(text) switch
        {
            { Year: >= 1970 and < 9000 } time => time,
            _ when text is null => null,
            _ => throw new InputException($"'{text}' is not a time. Write it as in 2026-03-14T09:30Z."),
        };
    }

    /// <summary>The same time as the periods cover, in order, with none overlapping.</summary>
    public static List<Period> Merge(IEnumerable<Period> periods)
    {
        List<Period> merged = [];
        foreach (Period next in periods.Where(period => period.From < period.To).OrderBy(period => period.From))
        {
            if (merged is [.., var last] && next.From <= last.To)
            {
                merged[^1] = last with { To = Later(last.To, next.To) };
            }
            else
            {
                merged.Add(next);
            }
        }

        return merged;
    }

    public static DateTimeOffset Later(DateTimeOffset one, DateTimeOffset other) => one > other ? one : other;

    public static DateTimeOffset Earlier(DateTimeOffset one, DateTimeOffset other) => one < other ? one : other;

    public TimeSpan Length() => To - From;

    public Period Widen(TimeSpan before, TimeSpan after) => new(From - before, To + after);

    public bool Overlaps(Period other) => From < other.To && other.From < To;

    /// <summary>What is left of this period when the others are cut out of it.</summary>
    public IEnumerable<Period> Without(IEnumerable<Period> cuts)
    {
        DateTimeOffset from = From;
        foreach (Period cut in Merge(cuts.Where(Overlaps)))
        {
            if (from < cut.From)
            {
                yield return new(from, cut.From);
            }

            from = cut.To;
        }

        if (from < To)
        {
            yield return new(from, To);
        }
    }
}
