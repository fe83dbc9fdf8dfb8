using RcFirmware.Analysis.Replaying;

namespace RcFirmware.Analysis.Surveys;

/// <summary>The shape of a change that is added to a survey: a ramp, and then a new level.</summary>
/// <param name="HorizonSlots">A later alarm is not credited to the change.</param>
/// <param name="AtOne">Whether it reaches one sensor, and not all.</param>
internal sealed record ChangeShape(int RiseSlots, int HorizonSlots = Comparison.HorizonSlots, bool AtOne = false)
{
    /// <summary>With the time that a user's change of that length is given.</summary>
    public static ChangeShape Over(int riseSlots) => new(riseSlots, new ChangeGoal(1, riseSlots).HorizonSlots);

    /// <summary>How much of the change has come, so many slots after its first.</summary>
    public double ShareAt(int slot) => Math.Clamp((slot + 1.0) / RiseSlots, 0, 1);
}
