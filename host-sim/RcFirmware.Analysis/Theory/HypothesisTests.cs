using MathNet.Numerics.Distributions;

namespace RcFirmware.Analysis.Theory;

/// <summary>
/// Chapter 4's closed forms. They describe the central test, which every node approaches as the hypotheses draw
/// together.
/// </summary>
public static class HypothesisTests
{
    /// <summary>The efficacy d of the locally optimum statistic, which no other beats.</summary>
    public static double Efficacy(int sensors, double fisherInformation) => Math.Sqrt(sensors * fisherInformation);

    /// <summary>The limit of p_d for θ = θ₀ + γ/√n (theorem 2).</summary>
    public static double DetectionProbability(double falseAlarmRate, double gamma, double efficacy) =>
        Q(InverseQ(falseAlarmRate) - (gamma * efficacy));

    /// <summary>δₙ for a sum over this many samples in all, by the central limit theorem (eq:centrasynorm).</summary>
    public static double FixedSampleThreshold(StepMoments step, double samples, double falseAlarmRate) =>
        (samples * step.MeanBefore) + (InverseQ(falseAlarmRate) * Math.Sqrt(samples * step.VarianceBefore));

    /// <summary>
    /// The chance of reaching a threshold under H0 and H1, when a node's variance is <paramref name="gamma"/> times the
    /// central one.
    /// </summary>
    public static (double FalseAlarm, double Detection) FixedSampleRates(
        StepMoments step, double samples, double threshold, double gamma = 1) => (
        Q((threshold - (samples * step.MeanBefore)) / Math.Sqrt(gamma * samples * step.VarianceBefore)),
        Q((threshold - (samples * step.MeanAfter)) / Math.Sqrt(gamma * samples * step.VarianceAfter)));

    /// <summary>Wald's thresholds, in log-likelihood units (eq:ar_br).</summary>
    public static Bounds SequentialThresholds(double falseAlarmRate, double missRate) =>
        new(Math.Log(missRate / (1 - falseAlarmRate)), Math.Log((1 - missRate) / falseAlarmRate));

    /// <summary>E[N] under H0 and H1, neglecting overshoot (eq:ASN).</summary>
    public static (double UnderH0, double UnderH1) ExpectedSlots(
        StepMoments step, int sensors, double falseAlarmRate, double missRate) => (
        BinaryDivergence(falseAlarmRate, 1 - missRate) / (sensors * -step.MeanBefore),
        BinaryDivergence(1 - missRate, falseAlarmRate) / (sensors * step.MeanAfter));

    internal static double Q(double x) => Normal.CDF(0, 1, -x);

    private static double InverseQ(double chance) => -Normal.InvCDF(0, 1, chance);

    private static double BinaryDivergence(double p, double q) =>
        (p * Math.Log(p / q)) + ((1 - p) * Math.Log((1 - p) / (1 - q)));
}
