namespace RcFirmware.Analysis.Surveys;

/// <summary>The least change that matters, in the sensors' units, and the longest that it may take to happen.</summary>
public sealed record ChangeGoal(double Size, int OverSlots)
{
    private const int LeastGraceSlots = 12;

    /// <summary>Movements of this size are to be ignored.</summary>
    public double IgnoredSize => Size / 3;

    /// <summary>The change counts as found if an alarm comes within this many slots of its start.</summary>
    public int HorizonSlots => OverSlots + Math.Max(OverSlots / 2, LeastGraceSlots);

    /// <summary>The quickest that it may come, and the slowest.</summary>
    internal ChangeShape[] Shapes =>
        [.. new[] { 1, OverSlots }.Distinct().Select(riseSlots => new ChangeShape(riseSlots, HorizonSlots))];
}

/// <summary>How real nodes did, when the goal's change and a third of it were added to the survey.</summary>
/// <param name="DelaySlots">The median, from the change's start. Null if it was never found.</param>
/// <param name="Possible">Where the goal is out of reach: the smallest change over that time that is within it.</param>
public sealed record GoalResult(
    ChangeGoal Goal, int Trials, int Found, double? DelaySlots, int ThirdsIgnored, DetectableChange? Possible)
{
    public bool IsMet => Found >= 0.9 * Trials;
}
