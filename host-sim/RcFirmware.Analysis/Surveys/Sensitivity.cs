namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// The smallest change that was found nine times in ten, in the sensors' units, and the median wait from its start.
/// </summary>
public sealed record DetectableChange(double Size, double DelaySlots);

/// <summary>What the calibrated network can detect. Each is null if no size was found reliably.</summary>
/// <param name="Step">A sudden change at every sensor.</param>
/// <param name="Gradual">A change at every sensor that builds up over <see cref="GradualSlots"/>.</param>
/// <param name="StepAtOne">A sudden change at any one sensor.</param>
public sealed record Sensitivity(DetectableChange? Step, DetectableChange? Gradual, DetectableChange? StepAtOne)
{
    public const int GradualSlots = 32;
}
