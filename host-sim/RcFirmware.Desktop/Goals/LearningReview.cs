namespace RcFirmware.Desktop.Goals;

/// <summary>The smallest change at every sensor that was found nine times in ten, when added to the history.</summary>
/// <param name="Quantity">Null if the settings name none.</param>
/// <param name="Size">In the sensors' units. Null if no size was found reliably.</param>
public sealed record FoundChange(string? Quantity, double? Size, double OverSeconds);

/// <summary>What one review of the settings came to. The monitor stores it as JSON, so its names must stay.</summary>
/// <param name="LearntFromSeconds">The length of the history.</param>
/// <param name="Reason">Why the settings were replaced, or kept.</param>
public sealed record LearningReview(double LearntFromSeconds, string Reason)
{
    /// <summary>The text of the new settings file. Null to keep the settings in force.</summary>
    public string? Settings { get; init; }

    /// <summary>The history is shorter than a survey, so the settings leave room for what it has not shown.</summary>
    public bool IsCautious { get; init; }

    /// <summary>With the settings that run after the review. Empty if they could not be tried.</summary>
    public IReadOnlyList<FoundChange> Finds { get; init; } = [];

    /// <summary>How many alarms those settings raise on the history.</summary>
    public int? Alarms { get; init; }

    /// <summary>Says so if the stated change and the interval between false alarms are not both kept.</summary>
    public string? Shortfall { get; init; }

    /// <summary>The times of the rare, large events that were taken to be real, and not learnt from.</summary>
    public IReadOnlyList<DateTime> Events { get; init; } = [];
}
