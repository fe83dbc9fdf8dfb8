using MathNet.Numerics.RootFinding;

namespace RcFirmware.Analysis.Theory;

/// <summary>
/// Mean delays from a statistic of 0, for one false-alarm rate. The thesis equates running consensus with central.
/// </summary>
public sealed record PageDelays(double Central, double OneSensor, double Bank)
{
    /// <summary>η_s,r (eq:etasr).</summary>
    public double OneSensorAgainstConsensus => Central / OneSensor;

    /// <summary>η_b,r (eq:etabr).</summary>
    public double BankAgainstConsensus => Central / Bank;

    /// <summary>η_b,s (eq:etabs).</summary>
    public double BankAgainstOneSensor => OneSensor / Bank;
}

/// <summary>
/// Chapter 5's closed forms for a one-sided test, which neglect overshoot. With <paramref name="largeThreshold"/> they
/// are its
/// simpler ones. <see cref="CusumRunLength"/> is exact.
/// </summary>
public sealed class PageApproximations(StepMoments step, int sensors, bool largeThreshold = false)
{
    /// <summary>R, per slot, of the central detector (eq:centrthresh) and of the bank (eq:bankthresh).</summary>
    public double FalseAlarmRate(double threshold) =>
        sensors * -step.MeanBefore / (Math.Exp(threshold) - (largeThreshold ? 0 : threshold + 1));

    /// <summary>
    /// γ_c(R). The large-threshold form (eq:gammac) has no answer, so NaN, where false alarms are frequent.
    /// </summary>
    public double Threshold(double falseAlarmRate)
    {
        double odds = sensors * -step.MeanBefore / falseAlarmRate;
        if (largeThreshold)
        {
            return odds > 1 ? Math.Log(odds) : double.NaN;
        }

        return Brent.FindRoot(
            threshold => threshold - Math.Log(odds + threshold + 1), 0, Math.Log(odds + 1) + 2, 1e-13, 500);
    }

    /// <summary>D_c (eq:centrM).</summary>
    public double CentralDelay(double threshold) => LoneDelay(threshold) / sensors;

    /// <summary>D_b by the Wald integral (eq:integral, eq:operb).</summary>
    public double BankDelay(double threshold) => LoneDelay(threshold) * Wald(threshold).MeanOfLeast(sensors);

    /// <summary>D_b for many sensors (eq:N1bank).</summary>
    public double BankDelayLargeM(double threshold) =>
        threshold / step.MeanAfter * Wald(threshold).Quantile(1 / (sensors + 1.0));

    public PageDelays Delays(double falseAlarmRate)
    {
        double threshold = Threshold(falseAlarmRate);
        double alone = new PageApproximations(step, 1, largeThreshold).Threshold(falseAlarmRate);
        return new(CentralDelay(threshold), LoneDelay(alone), BankDelay(threshold));
    }

    private double LoneDelay(double threshold) =>
        (threshold + (largeThreshold ? 0 : Math.Exp(-threshold) - 1)) / step.MeanAfter;

    private WaldDistribution Wald(double threshold) => new(threshold * step.MeanAfter / step.VarianceAfter);
}
