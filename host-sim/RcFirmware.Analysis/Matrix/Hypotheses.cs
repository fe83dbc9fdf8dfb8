using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Matrix;

/// <summary>What the sensors read under H0 and H1, and the t(x) they make of it, in log-likelihood units.</summary>
public abstract class Hypotheses
{
    private protected Hypotheses()
    {
    }

    /// <summary>Standard normal readings and t(x) = x.</summary>
    internal static Hypotheses PlainNoise { get; } = new Gaussian(GaussianChange.None, 0, 1, 0);

    /// <summary>Gaussian readings and their log-likelihood ratio.</summary>
    public static Hypotheses Of(GaussianChange change) =>
        new Gaussian(change, (float)change.Constant, (float)change.Linear, (float)change.Quadratic);

    /// <summary>A mixture that shifts, and its centred score: the locally optimum test.</summary>
    public static Hypotheses MixtureScore(GaussianMixture noise, double shift) => new Score(noise, (float)shift);

    /// <summary>A mixture that shifts, and its log-likelihood ratio: Wald's test.</summary>
    public static Hypotheses MixtureRatio(GaussianMixture noise, double shift) => new Ratio(noise, (float)shift);

    /// <param name="underH1">All ones in the lanes where H1 holds.</param>
    internal abstract void Read(Span<Vector512<float>> readings, Vector512<float> underH1, LaneRandom random);

    /// <summary>Adds gain·t(x) to each node's statistic.</summary>
    internal abstract void Add(Span<Vector512<float>> statistic, ReadOnlySpan<Vector512<float>> readings, float gain);

    private sealed class Gaussian(GaussianChange change, float constant, float linear, float quadratic) : Hypotheses
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        internal override void Read(Span<Vector512<float>> readings, Vector512<float> underH1, LaneRandom random)
        {
            random.FillNormal(readings);
            Vector512<float> mean = underH1 & Vector512.Create((float)change.Shift);
            Vector512<float> sigma =
                Vector512.ConditionalSelect(underH1, Vector512.Create((float)change.SigmaRatio), Vector512<float>.One);
            foreach (ref Vector512<float> reading in readings)
            {
                reading = mean + (sigma * reading);
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        internal override void Add(
            Span<Vector512<float>> statistic, ReadOnlySpan<Vector512<float>> readings, float gain)
        {
            var c0 = Vector512.Create(gain * constant);
            var c1 = Vector512.Create(gain * linear);
            var c2 = Vector512.Create(gain * quadratic);
            for (int node = 0; node < statistic.Length; node++)
            {
                statistic[node] += c0 + (readings[node] * (c1 + (readings[node] * c2)));
            }
        }
    }

    private abstract class Mixture(GaussianMixture noise, float shift) : Hypotheses
    {
        private readonly float logOddsAtZero = (float)noise.LogOddsOfSecond(0);

        protected float Shift => shift;

        protected float Precision1 { get; } = (float)Math.Pow(noise.Sigma1, -2);

        protected float Precision2 { get; } = (float)Math.Pow(noise.Sigma2, -2);

        [MethodImpl(MethodImplOptions.NoInlining)]
        internal override void Read(Span<Vector512<float>> readings, Vector512<float> underH1, LaneRandom random)
        {
            random.FillNormal(readings);
            foreach (ref Vector512<float> reading in readings)
            {
                Vector512<float> isFirst =
                    Vector512.LessThan(BoxMuller.Unit(random.Draw(1)[0]), Vector512.Create((float)noise.Weight));
                Vector512<float> sigma = Vector512.ConditionalSelect(
                    isFirst, Vector512.Create((float)noise.Sigma1), Vector512.Create((float)noise.Sigma2));
                reading = (underH1 & Vector512.Create(shift)) + (sigma * reading);
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        internal override void Add(
            Span<Vector512<float>> statistic, ReadOnlySpan<Vector512<float>> readings, float gain)
        {
            for (int node = 0; node < statistic.Length; node++)
            {
                statistic[node] += Statistic(readings[node]) * gain;
            }
        }

        protected abstract Vector512<float> Statistic(Vector512<float> x);

        /// <summary>
        /// The chance that a reading came from the second component. The clamp keeps Exp finite and on its fast path.
        /// </summary>
        protected Vector512<float> ChanceOfSecond(Vector512<float> x)
        {
            Vector512<float> logOdds = Vector512.Create(logOddsAtZero) + (x * x * ((Precision1 - Precision2) / 2));
            Vector512<float> limit = Vector512.Create(60f);
            return Vector512<float>.One
                / (Vector512<float>.One + Vector512.Exp(Vector512.ClampNative(-logOdds, -limit, limit)));
        }
    }

    private sealed class Score(GaussianMixture noise, float shift) : Mixture(noise, shift)
    {
        private readonly float centre = (float)noise.ScoreMoments(shift).MeanAfter;

        protected override Vector512<float> Statistic(Vector512<float> x) =>
            (x * Shift * (Vector512.Create(Precision1) + (ChanceOfSecond(x) * (Precision2 - Precision1))))
                - Vector512.Create(centre);
    }

    private sealed class Ratio(GaussianMixture noise, float shift) : Mixture(noise, shift)
    {
        // The density is the second component's over the chance of that component.
        protected override Vector512<float> Statistic(Vector512<float> x) =>
            ((x - Vector512.Create(Shift / 2)) * (Shift * Precision2)) + Vector512.Log(
                ChanceOfSecond(x) / ChanceOfSecond(x - Vector512.Create(Shift)));
    }
}
