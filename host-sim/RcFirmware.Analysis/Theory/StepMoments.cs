namespace RcFirmware.Analysis.Theory;

/// <summary>
/// The mean and variance of one sample's t(x) under H0 and H1, with t in log-likelihood units.
/// For a log-likelihood ratio the means are −Δ₀₁ and Δ₁₀.
/// </summary>
public sealed record StepMoments(double MeanBefore, double VarianceBefore, double MeanAfter, double VarianceAfter);
