using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Theory;
using RcFirmware.Core.Settings;

namespace RcFirmware.Cli.Commands.Theory;

/// <summary>What <c>theory</c> says about the signal and the task.</summary>
internal sealed class TaskTheory
{
    private const double LeastTrustedThreshold = 2;
    private const double LeastTrustedDelaySlots = 5;

    private readonly GaussianMixture mixture;
    private readonly double? falseAlarmSlots;

    /// <param name="falseAlarmSlots">Null where the settings give Page's threshold instead.</param>
    public TaskTheory(DetectionSettings settings, NetworkTheory network, double? falseAlarmSlots)
    {
        (Settings, Network, this.falseAlarmSlots) = (settings, network, falseAlarmSlots);
        mixture = new GaussianMixture(settings.MixtureShare, 1, settings.MixtureRatio);
        Change = GaussianChange.Of(settings);
        Step = Change?.Moments ?? mixture.ScoreMoments(settings.Shift);
    }

    public DetectionSettings Settings { get; }

    public NetworkTheory Network { get; }

    /// <summary>Null in mixture noise.</summary>
    public GaussianChange? Change { get; }

    public bool TwoSided => Settings.Direction == Direction.Both;

    public Hypotheses Hypotheses =>
        Change is null ? Hypotheses.MixtureScore(mixture, Settings.Shift) : Hypotheses.Of(Change);

    public double ReadingVariance => Change is null ? mixture.Variance : 1;

    public Bounds SequentialThresholds => HypothesisTests.SequentialThresholds(Settings.Error, Settings.Miss);

    public (double UnderH0, double UnderH1) ExpectedSlots =>
        HypothesisTests.ExpectedSlots(Step, Network.Nodes, Settings.Error, Settings.Miss);

    public double FixedSampleThreshold => HypothesisTests.FixedSampleThreshold(Step, Samples, Settings.Error);

    private StepMoments Step { get; }

    private int Sides => TwoSided ? 2 : 1;

    private double Samples => (double)Network.Slots * Network.Nodes;

    private double FisherInformation => Change?.FisherInformation ?? mixture.FisherInformation;

    private double Efficacy => HypothesisTests.Efficacy(Network.Nodes, FisherInformation);

    private double GivenThreshold =>
        Settings.Threshold < DetectionSettings.NoThreshold ? Settings.Threshold : Settings.LoneThreshold;

    public double PageThreshold(CusumRunLength test) =>
        falseAlarmSlots is { } slots ? test.Threshold(slots) : GivenThreshold;

    public void Describe(Sheet sheet)
    {
        sheet.Section("signal", "One sample")
            .Add("divergenceBefore", "Δ₀₁, mean fall of t(x) under H0", -Step.MeanBefore)
            .Add("divergenceAfter", "Δ₁₀, mean rise of t(x) under H1", Step.MeanAfter)
            .Add("fisherInformation", "Fisher information", FisherInformation)
            .Add("efficacy", "Efficacy d of the whole network", Efficacy);
        Action<Sheet> describe = Settings.Task switch
        {
            NodeTask.Page => DescribePage,
            NodeTask.Sprt => DescribeSequential,
            NodeTask.Fss => DescribeFixedSample,
            _ => DescribeEstimate,
        };
        describe(sheet);
    }

    private void DescribePage(Sheet sheet)
    {
        Sheet page = sheet.Section("page", "Page's test")
            .Add("direction", "Direction", Settings.Direction.ToString().ToLowerInvariant());
        if (Change is not null)
        {
            DescribeExact(
                page.Section("central", "Central detector, exactly"),
                new CusumRunLength(Change, Network.Nodes, TwoSided));
            DescribeExact(page.Section("single", "One sensor, exactly"), new CusumRunLength(Change, 1, TwoSided));
        }

        var formulas = new PageApproximations(Step, Network.Nodes);
        double threshold = formulas.Threshold(RatePerSide(formulas));
        if (threshold < LeastTrustedThreshold || formulas.CentralDelay(threshold) < LeastTrustedDelaySlots)
        {
            Output.Warn(
                "the thesis's formulas assume a high threshold reached in many small steps, and are unreliable here.");
        }

        DescribeFormulas(page.Section("formulas", "The thesis's formulas"), formulas);
        DescribeFormulas(
            page.Section("largeThresholdFormulas", "Its simpler ones, for large γ"),
            new PageApproximations(Step, Network.Nodes, largeThreshold: true));
    }

    private void DescribeExact(Sheet sheet, CusumRunLength test)
    {
        double threshold = PageThreshold(test);
        sheet.Add("threshold", "Threshold γ", threshold)
            .Add("falseAlarmSlots", "Slots between false alarms", test.FalseAlarmSlots(threshold))
            .Add("delaySlots", "Delay from steady state", test.SteadyStateDelaySlots(threshold))
            .Add("zeroStateDelaySlots", "Delay from 0", test.ZeroStateDelaySlots(threshold));
    }

    // The formulas are for one side, and each side gets an equal share of the false alarms.
    private double RatePerSide(PageApproximations formulas) =>
        (1 / (Sides * falseAlarmSlots)) ?? formulas.FalseAlarmRate(GivenThreshold);

    private void DescribeFormulas(Sheet sheet, PageApproximations formulas)
    {
        double ratePerSide = RatePerSide(formulas);
        double threshold = formulas.Threshold(ratePerSide);
        PageDelays delays = formulas.Delays(ratePerSide);
        sheet.Add("threshold", "Threshold γ, central and bank", threshold)
            .Add("falseAlarmRate", "False alarms a slot, R", Sides * ratePerSide)
            .Add("centralDelaySlots", "D_c, central and running consensus", delays.Central)
            .Add("singleDelaySlots", "D_s, one sensor at the same R", delays.OneSensor)
            .Add("bankDelaySlots", "D_b, bank, by the Wald integral", delays.Bank)
            .Add("bankDelaySlotsLargeM", "D_b, by the form for large M", formulas.BankDelayLargeM(threshold))
            .Add("singleAgainstConsensus", "η(s,r), one sensor against consensus", delays.OneSensorAgainstConsensus)
            .Add("bankAgainstConsensus", "η(b,r), bank against consensus", delays.BankAgainstConsensus)
            .Add("bankAgainstSingle", "η(b,s), bank against one sensor", delays.BankAgainstOneSensor);
    }

    private void DescribeSequential(Sheet sheet) => sheet.Section("sprt", "Sequential test")
        .Add("thresholds", "Wald's thresholds", SequentialThresholds)
        .Add("meanSlotsH0", "Expected slots under H0", ExpectedSlots.UnderH0)
        .Add("meanSlotsH1", "Expected slots under H1", ExpectedSlots.UnderH1);

    private void DescribeFixedSample(Sheet sheet)
    {
        double distance = Settings.Model == ChangeModel.Variance ? Math.Abs(Change!.SigmaRatio - 1) : Settings.Shift;
        (double falseAlarm, double detection) = HypothesisTests.FixedSampleRates(
            Step, Samples, FixedSampleThreshold, Network.Bounds.Gamma(Network.Slots).Upper);
        sheet.Section("fss", "Fixed-sample test, taking sums as Gaussian")
            .Add("slots", "Samples from each node", Network.Slots)
            .Add("threshold", "Threshold", FixedSampleThreshold)
            .Add("falseAlarmRate", "Central false-alarm rate", Settings.Error)
            .Add(
                "detectionRate",
                "Central detection rate",
                HypothesisTests.FixedSampleRates(Step, Samples, FixedSampleThreshold).Detection)
            .Add(
                "asymptoticDetectionRate",
                "The same from the efficacy",
                HypothesisTests.DetectionProbability(Settings.Error, distance * Math.Sqrt(Network.Slots), Efficacy))
            .Add("nodeFalseAlarmRate", "A node's false-alarm rate, at the worst γ", falseAlarm)
            .Add("nodeDetectionRate", "A node's detection rate, at the worst γ", detection);
    }

    private void DescribeEstimate(Sheet sheet)
    {
        double central = ReadingVariance / Samples;
        Bounds gamma = Network.Bounds.Gamma(Network.Slots);
        sheet.Section("estimate", "Estimate of the mean")
            .Add("centralMse", "Central mean-square error", central)
            .Add("nodeMse", "A node's", new Bounds(gamma.Lower * central, gamma.Upper * central));
    }
}
