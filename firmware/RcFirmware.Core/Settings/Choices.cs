namespace RcFirmware.Core.Settings;

/// <summary>What the network works out.</summary>
public enum NodeTask
{
    Page,
    Sprt,
    Fss,
    Estimate,
}

/// <summary>The noise, and what a change does to it.</summary>
public enum ChangeModel
{
    Mean,
    Variance,
    Mixture,
}

public enum Direction
{
    Up,
    Down,
    Both,
}

/// <summary>The built-in t(x).</summary>
public enum EvidenceKind
{
    Llr,
    Score,
    Identity,
}

/// <summary>What Page's test watches: the network's sum, each node's own sum, or both.</summary>
public enum PageStatistic
{
    Sum,
    Bank,
    Hybrid,
}

/// <summary>How nodes share their evidence.</summary>
public enum SharingRule
{
    /// <summary>Pairs of neighbours average their sums, and fresh evidence counts once it has spread.</summary>
    Settled,

    /// <summary>The same, but evidence counts at once, as in the thesis.</summary>
    Thesis,

    /// <summary>Each node broadcasts its running total, and adds up everyone's.</summary>
    Totals,
}

public enum Quantity
{
    Other,
    Temperature,
    Pressure,
    Humidity,
}
