using MathNet.Numerics.RootFinding;
using RcFirmware.Core;

namespace RcFirmware.Analysis.Theory;

/// <summary>
/// Mean run lengths of Page's test on the sum of <paramref name="sensors"/> log-likelihood ratios, counting the
/// alarming slot.
/// Thresholds are in log-likelihood units. A two-sided test also watches for <see cref="GaussianChange.Opposite"/>,
/// with
/// the same threshold. One-sided results are exact, as are zero-state ones for a two-sided test of the mean;
/// the rest neglect how the two sides depend on each other.
/// </summary>
public sealed class CusumRunLength(GaussianChange change, int sensors, bool twoSided = false)
{
    public const double MaxThreshold = 200;
    public const double MaxFalseAlarmSlots = 1e15;

    private const double LeastThreshold = 1e-9;

    private GaussianChange[] Sides => twoSided ? [change, change.Opposite] : [change];

    public double FalseAlarmSlots(double threshold) => ZeroStateDelaySlots(threshold, GaussianChange.None);

    /// <summary>
    /// From a statistic of 0, the worst case, when the change is <paramref name="actual"/> (by default the one tested
    /// for).
    /// </summary>
    public double ZeroStateDelaySlots(double threshold, GaussianChange? actual = null) =>
        1 / Sides.Sum(side => Chain(side, actual ?? change, threshold).AlarmRate);

    /// <summary>From a change that comes after a long run without an alarm.</summary>
    public double SteadyStateDelaySlots(double threshold, GaussianChange? actual = null)
    {
        // Lucas and Crosier's rule for joining two sides that have a head start.
        double shareLeft = 1;
        double rate = 0;
        foreach (GaussianChange side in Sides)
        {
            CusumChain after = Chain(side, actual ?? change, threshold);
            shareLeft -= 1 - after.ShareOfRunLeft(Chain(side, GaussianChange.None, threshold).SteadyState());
            rate += after.AlarmRate;
        }

        return shareLeft / rate;
    }

    /// <summary>
    /// The threshold with this mean interval between false alarms. A change so large that any positive threshold gives
    /// a longer interval gets one just above 0.
    /// </summary>
    public double Threshold(double falseAlarmSlots)
    {
        if (falseAlarmSlots is not (> 1 and <= MaxFalseAlarmSlots))
        {
            throw new InputException(
                $"The slots between false alarms must be above 1 and at most {MaxFalseAlarmSlots:0e0}, "
                + $"not {falseAlarmSlots}.");
        }

        double Excess(double threshold) => Math.Log(FalseAlarmSlots(threshold) / falseAlarmSlots);

        // Lorden: each side's interval is at least e^threshold.
        return Excess(LeastThreshold) >= 0
            ? LeastThreshold
            : Brent.FindRoot(Excess, LeastThreshold, Math.Log(Sides.Length * falseAlarmSlots), accuracy: 1e-6);
    }

    private CusumChain Chain(GaussianChange side, GaussianChange actual, double threshold)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(sensors, 1);
        if (threshold is not (> 0 and <= MaxThreshold))
        {
            throw new InputException(
                $"Run lengths need a threshold above 0 and at most {MaxThreshold}, not {threshold}.");
        }

        var mesh = new CusumMesh(threshold, Increment.Of(side, GaussianChange.None, sensors));
        double tilt = Math.Clamp(side.MeanOfRatio(actual) / side.MeanOfRatio(GaussianChange.None), 0, 1);
        return new CusumChain(mesh, Increment.Of(side, actual, sensors), tilt);
    }
}
