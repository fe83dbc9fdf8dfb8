using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Plots;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>Chapter 5's example: ten sensors, five exchanges a slot, and σ rising by 3.2%.</summary>
internal static class PageFigures
{
    public const int Nodes = 10;

    private const int CentralColour = 0;
    private const int ConsensusColour = 1;
    private const int BankColour = 2;
    private const int OneSensorColour = 3;

    public static GaussianChange Change { get; } = GaussianChange.OfVariance(1.032);

    public static void Run(Study study)
    {
        DrawTrace(study);
        int highest = study.Quick ? 6 : 7;
        Sweep[] sweeps =
        [
            Measure(study, "central", CentralColour, MatrixModel.Central(Nodes), highest),
            Measure(study, "consensus", ConsensusColour, Study.OneNodeOf(Study.Complete(Nodes, 5)), highest + 1),
            Measure(study, "bank", BankColour, MatrixModel.Bank(Nodes), highest),
        ];
        DrawRates(study, sweeps);
        DrawDelays(study, sweeps);

        const double Threshold = 5;
        var formulas = new PageApproximations(Change.Moments, Nodes);
        string[] notes =
        [
            "The formula neglects overshoot.",
            "The thesis notes this gap and leaves the threshold open.",
            "As for the central detector, and each lone sum needs time to climb.",
        ];
        foreach ((Sweep sweep, string note) in sweeps.Zip(notes))
        {
            Measured interval = sweep.Points.Single(point => point.Threshold == Threshold).FalseAlarmSlots;
            study.CompareRoughly(
                "5.5",
                $"Slots between false alarms at γ = 5, {sweep.Name}, simulated",
                1 / formulas.FalseAlarmRate(Threshold),
                interval,
                note);
        }
    }

    private static Sweep Measure(Study study, string name, int colour, MatrixModel model, int highest)
    {
        study.Progress(colour / 3.0);
        Point At(int threshold) =>
            new(
                threshold,
                study.Fresh(model).PageFalseAlarmSlots(Change, threshold),
                study.Fresh(model).PageDelaySlots(Change, threshold));
        return new(name, colour, [.. Enumerable.Range(1, highest).Select(At)]);
    }

    private static void DrawTrace(Study study)
    {
        const int QuietSlots = 3000;
        const double Threshold = 8;
        Chart chart = study.Draw(
            "5.3",
            "Page's test by running consensus",
            new("Slot n"),
            "One run with three nodes and five exchanges a slot. Each line ends at its first crossing.");
        chart.Mark("change", QuietSlots);
        Panel panel = chart.AddPanel(new("Page's statistic")).Level("threshold", Threshold);
        Traces.Draw(
            chart,
            panel,
            Study.Complete(3, 5),
            new(-1, Threshold),
            model => (model with { Seed = study.Seed })
                .Trace(Hypotheses.Of(Change), 30_000, QuietSlots, floorAtZero: true));
    }

    private static void DrawRates(Study study, Sweep[] sweeps)
    {
        Panel panel = study.Draw("5.4", "false-alarm rate against threshold", new("Threshold γ"),
            "The thesis gives one formula for the central detector, running consensus and the bank. "
                + "Points are simulated; running consensus is judged at one node.")
            .AddPanel(new("False alarms per slot, R", AxisScale.Log));
        double[] thresholds = Study.Steps(1, 8, 36);
        foreach ((string name, int sensors, int colour)
            in ((string, int, int)[])[("ten sensors", Nodes, CentralColour), ("one sensor", 1, OneSensorColour)])
        {
            panel.Line(
                $"{name}: formula",
                thresholds,
                thresholds.Map(new PageApproximations(Change.Moments, sensors).FalseAlarmRate),
                colour)
                .Dashed(
                    $"{name}: large γ",
                    thresholds,
                    thresholds.Map(
                        new PageApproximations(Change.Moments, sensors, largeThreshold: true).FalseAlarmRate),
                    colour);
        }

        foreach (Sweep sweep in sweeps)
        {
            panel.Markers(
                $"{sweep.Name}: simulated",
                sweep.Points.Map(point => point.Threshold),
                sweep.Points.Map(point => point.Rate),
                sweep.Colour);
        }

        double[] whole = Study.Steps(1, 8, 8);
        panel.Markers(
            "one sensor: exact",
            whole,
            whole.Map(threshold => 1 / new CusumRunLength(Change, 1).FalseAlarmSlots(threshold)),
            OneSensorColour);
    }

    private static void DrawDelays(Study study, Sweep[] sweeps)
    {
        Panel panel = study.Draw(
            "5.5",
            "delay against false-alarm rate",
            new("False alarms per slot, R", AxisScale.Log, 5e-6, 1e-2),
            "Delays start from a statistic of 0, as in the thesis. Points are simulated; "
                + "running consensus is judged at one node.")
            .AddPanel(new("Delay D (slots)", AxisScale.Log, 10, 1e4));
        double[] rates = Study.LogSteps(5e-6, 1e-2, 40);
        PageDelays[] accurate = [.. rates.Select(new PageApproximations(Change.Moments, Nodes).Delays)];
        PageDelays[] simple =
            [.. rates.Select(new PageApproximations(Change.Moments, Nodes, largeThreshold: true).Delays)];
        void Formulas(string name, int colour, Func<PageDelays, double> delay) =>
            panel.Line($"{name}: formula", rates, accurate.Map(delay), colour)
                .Dashed($"{name}: large γ", rates, simple.Map(delay), colour);

        Formulas("central", CentralColour, delays => delays.Central);
        Formulas("bank", BankColour, delays => delays.Bank);
        Formulas("one sensor", OneSensorColour, delays => delays.OneSensor);
        foreach (Sweep sweep in sweeps)
        {
            panel.Markers(
                $"{sweep.Name}: simulated",
                sweep.Points.Map(point => point.Rate),
                sweep.Points.Map(point => point.Delay.Mean),
                sweep.Colour);
        }

        var alone = new CusumRunLength(Change, 1);
        double[] thresholds = [0.5, 1, 2, 3, 4, 5];
        panel.Markers(
            "one sensor: exact",
            thresholds.Map(threshold => 1 / alone.FalseAlarmSlots(threshold)),
            thresholds.Map(threshold => alone.ZeroStateDelaySlots(threshold)),
            OneSensorColour);
    }

    private sealed record Point(double Threshold, Measured FalseAlarmSlots, Measured Delay)
    {
        public double Rate => 1 / FalseAlarmSlots.Mean;
    }

    private sealed record Sweep(string Name, int Colour, Point[] Points);
}
