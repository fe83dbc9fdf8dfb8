using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Plots;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>Section 4.4.2, and the stopping times of section 4.5.</summary>
internal static class SequentialFigures
{
    private const int Nodes = 10;

    // Siegmund: a Gaussian walk overshoots its barrier by this many deviations of a step.
    private const double Overshoot = 0.5826;

    private static readonly ChartAxis SnrAxis = new("SNR (dB)");
    private static readonly MatrixModel Consensus = Study.OneNodeOf(Study.Complete(Nodes, 5));
    private static readonly MatrixModel Central = MatrixModel.Central(Nodes);

    public static void RunGaussian(Study study)
    {
        const string Setting = "Ten nodes and five exchanges a slot, judged at one node, "
            + "with Wald's thresholds for each nominal error probability.";
        Panel slots = study.Draw("4.3", "sequential test, sample number", SnrAxis, Setting).AddPanel(new("E[N] × SNR"));
        Panel errors = study.Draw("4.4", "sequential test, error probability", SnrAxis, Setting)
            .AddPanel(new("Error probability", AxisScale.Log));
        Panel efficiency = study.Draw(
            "4.5",
            "sequential test, relative efficiency",
            SnrAxis,
            "The slots of a central test tuned to the error that running consensus reached, "
            + "over those of running consensus. Both are simulated.")
            .AddPanel(new("Relative efficiency")).Level("limit", 1);
        double[] decibels = Study.Steps(-40, -15, 6);
        foreach ((int colour, double error) in ((double[])[0.01, 0.05, 0.1]).Index())
        {
            study.Progress(colour / 3.0);
            Point[] consensus = Sweep(study, Consensus, Gaussian, error, decibels);
            Point[] central = Sweep(study, Central, Gaussian, error, decibels);
            void Plot(Panel panel, double limit, Func<Point, double> value) =>
                panel.Line($"{error}: limit", decibels, decibels.Map(_ => limit), colour)
                    .Dashed($"{error}: central", decibels, central.Map(value), colour)
                    .Markers($"{error}: consensus", decibels, consensus.Map(value), colour);

            Plot(slots, Limit(information: 1, error), point => point.SlotsTimesSnr.Mean);
            Plot(errors, error, point => point.ErrorRate.Mean);
            Measured[] efficiencies = [.. consensus.Select(point => Efficiency(study, point))];
            efficiency.Markers($"nominal error {error}", decibels, efficiencies.Map(value => value.Mean), colour);
            study.CompareRoughly(
                "4.4",
                $"Central E[N]·SNR at −40 dB, p_e = {error}, simulated",
                Limit(information: 1, error),
                central[0].SlotsTimesSnr);
            study.CompareRoughly(
                "4.4", $"Efficiency of consensus at −40 dB, p_e = {error}, simulated", 1, efficiencies[0]);
        }
    }

    public static void RunMixture(Study study)
    {
        const double Error = 0.1;
        const string Setting = "Noise from a mixture (p = 0.3, σ₁ = 1, σ₂ = 5) and a nominal error of 0.1. "
            + "We use the true score, not the misprinted one. Points are simulated.";
        GaussianMixture noise = GaussianMixture.Thesis;
        double limit = Limit(noise.FisherInformation * noise.Variance, Error);
        double[] decibels = Study.Steps(-45, -20, 6);
        Panel slots = study.Draw("4.6", "mixture noise, sample number", SnrAxis, Setting)
            .AddPanel(new("E[N] × SNR"))
            .Level("limit", limit);
        Panel errors = study.Draw("4.7", "mixture noise, error probability", SnrAxis, Setting)
            .AddPanel(new("Error probability"))
            .Level("limit", Error);
        Point[] Plot(string name, MatrixModel model, Func<GaussianMixture, double, Hypotheses> statistic)
        {
            Point[] points =
                Sweep(study, model, snr => statistic(noise, Math.Sqrt(snr * noise.Variance)), Error, decibels);
            slots.Markers(name, decibels, points.Map(point => point.SlotsTimesSnr.Mean));
            errors.Markers(name, decibels, points.Map(point => point.ErrorRate.Mean));
            return points;
        }

        Plot("consensus, score", Consensus, Hypotheses.MixtureScore);
        Point[] central = Plot("central, score", Central, Hypotheses.MixtureScore);
        Plot("central, Wald's test", Central, Hypotheses.MixtureRatio);
        study.CompareRoughly("4.4", "Central E[N]·SNR at −45 dB, mixture, simulated", limit, central[0].SlotsTimesSnr);
        study.Compare(
            "4.4",
            "Squared efficacy of the mixture's score as printed",
            noise.FisherInformation,
            noise.SquaredEfficacy(PrintedScore),
            5e-5,
            "It omits each component's 1/σ, and so misses the Fisher information that the true score reaches.");
    }

    public static void RunStopping(Study study)
    {
        const int Few = 5;
        Bounds thresholds = HypothesisTests.SequentialThresholds(0.01, 0.01);
        Chart chart = study.Draw(
            "4.8",
            "nodes stop at nearly the same time",
            new("Slot n"),
            "One run under H1 at −30 dB, with five nodes and one exchange a slot. "
            + "Each line ends at its first crossing.");
        Panel panel = chart.AddPanel(new("Log-likelihood ratio"))
            .Level("decide H1", thresholds.Upper)
            .Level("decide H0", thresholds.Lower);
        Traces.Draw(
            chart,
            panel,
            Study.Complete(Few, 1),
            thresholds,
            model => (model with { Seed = study.Seed }).Trace(Gaussian(Snr(-30)), 30_000, 0, floorAtZero: false));
    }

    private static Point[] Sweep(
        Study study, MatrixModel model, Func<double, Hypotheses> atSnr, double error, double[] decibels) =>
    [
        .. from snr in decibels.Select(Snr)
           let result = study.Fresh(model).Sequential(atSnr(snr), HypothesisTests.SequentialThresholds(error, error))
           select new Point(snr, result.ErrorRate, result.Slots * snr),
    ];

    /// <summary>E[N]·SNR as the SNR vanishes, given the Fisher information of noise with unit variance.</summary>
    private static double Limit(double information, double error) =>
        HypothesisTests.ExpectedSlots(
            GaussianChange.OfMean(Math.Sqrt(information)).Moments, Nodes, error, error).UnderH1;

    private static Measured Efficiency(Study study, Point consensus)
    {
        // A quick run may see no error at all.
        (double error, double errorNoise) = consensus.ErrorRate;
        if (error == 0)
        {
            return new(double.NaN, double.NaN);
        }

        double barrier =
            HypothesisTests.SequentialThresholds(error, error).Upper - (Overshoot * Math.Sqrt(Nodes * consensus.Snr));
        Measured central = study.Fresh(Central)
            .Sequential(Gaussian(consensus.Snr), new(-barrier, barrier)).Slots * consensus.Snr;

        // Most of the noise comes from the measured error, through the barrier.
        double errorShare = 1 - (Limit(1, error + errorNoise) / Limit(1, error));
        double slotsShare = double.Hypot(
            central.StandardError / central.Mean, consensus.SlotsTimesSnr.StandardError / consensus.SlotsTimesSnr.Mean);
        return new Measured(1, double.Hypot(errorShare, slotsShare)) * (central.Mean / consensus.SlotsTimesSnr.Mean);
    }

    // Leaving out 1/σ is the same as giving each component σ times its weight.
    private static double PrintedScore(double x)
    {
        (double weight, double sigma1, double sigma2) = GaussianMixture.Thesis;
        return new GaussianMixture(weight * sigma1 / ((weight * sigma1) + ((1 - weight) * sigma2)), sigma1, sigma2)
            .Score(x);
    }

    private static Hypotheses Gaussian(double snr) => Hypotheses.Of(GaussianChange.OfMean(Math.Sqrt(snr)));

    private static double Snr(double decibels) => Math.Pow(10, decibels / 10);

    private sealed record Point(double Snr, Measured ErrorRate, Measured SlotsTimesSnr);
}
