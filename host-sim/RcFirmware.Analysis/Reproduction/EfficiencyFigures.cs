using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Plots;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>
/// Chapter 5's relative efficiencies. The thesis draws formulas alone; we add simulations at one false-alarm rate.
/// </summary>
internal static class EfficiencyFigures
{
    private const double SimulatedRate = 1e-4;
    private const int MostSensors = 1000;
    private const int Trials = 2000;

    private static readonly double[] Rates = [SimulatedRate, 1e-5, 1e-6, 1e-7];
    private static readonly int[] Gossiping = [2, 5, PageFigures.Nodes, 20];
    private static readonly int[] Banked = [.. Gossiping, 50, 100, 220];
    private static readonly ChartAxis SensorsAxis = new("Sensors M", AxisScale.Log);

    private static GaussianChange Change => PageFigures.Change;

    public static void Run(Study study)
    {
        double alone = ExactDelay(1);
        Dictionary<int, Measured> consensus = Gossiping.ToDictionary(
            sensors => sensors, sensors => SimulatedDelay(study, Study.OneNodeOf(Study.Complete(sensors, 5))));
        Dictionary<int, Measured> bank =
            Banked.ToDictionary(sensors => sensors, sensors => SimulatedDelay(study, MatrixModel.Bank(sensors)));

        Chart chart = study.Draw("5.6", "one sensor and the bank against running consensus", SensorsAxis,
            "Lines are the thesis's accurate formulas, which equate running consensus with the central detector. "
                + "Points are simulated, with five exchanges a slot whatever M is.");
        Formulas(chart.AddPanel(new("One sensor, η(s,r)", AxisScale.Log)), delays => delays.OneSensorAgainstConsensus)
            .Dashed("1/M", [1, MostSensors], [1, 1.0 / MostSensors], Chart.Black)
            .Markers(
                Simulated,
                Gossiping.Map(sensors => sensors),
                Gossiping.Map(sensors => consensus[sensors].Mean / alone),
                0);
        Formulas(chart.AddPanel(new("Bank, η(b,r)", AxisScale.Log)), delays => delays.BankAgainstConsensus)
            .Markers(
                Simulated,
                Gossiping.Map(sensors => sensors),
                Gossiping.Map(sensors => consensus[sensors].Mean / bank[sensors].Mean),
                0);

        chart = study.Draw(
            "5.7",
            "the bank against one sensor",
            SensorsAxis,
            "Lines are the thesis's accurate formulas. Points set the bank's threshold by simulation, "
            + "against one sensor's exact delay.");
        Formulas(chart.AddPanel(new("η(b,s)")), delays => delays.BankAgainstOneSensor)
            .Level("break-even", 1)
            .Markers(Simulated, Banked.Map(sensors => sensors), Banked.Map(sensors => alone / bank[sensors].Mean), 0);

        Compare(study, consensus[PageFigures.Nodes], bank, alone);
    }

    private static string Simulated => $"R = {SimulatedRate:0e0}: simulated";

    private static PageDelays Delays(int sensors, double rate) =>
        new PageApproximations(Change.Moments, sensors).Delays(rate);

    private static Panel Formulas(Panel panel, Func<PageDelays, double> efficiency)
    {
        int[] counts = Study.WholeLogSteps(1, MostSensors, 40);
        foreach ((int colour, double rate) in Rates.Index())
        {
            panel.Line(
                $"R = {rate:0e0}: formula",
                counts.Map(sensors => sensors),
                counts.Map(sensors => efficiency(Delays(sensors, rate))),
                colour);
        }

        return panel;
    }

    private static double ExactDelay(int sensors)
    {
        var test = new CusumRunLength(Change, sensors);
        return test.ZeroStateDelaySlots(test.Threshold(1 / SimulatedRate));
    }

    /// <summary>The delay once simulation has set the threshold. Its error leaves out that of the threshold.</summary>
    private static Measured SimulatedDelay(Study study, MatrixModel model)
    {
        // The interval grows no faster than e^γ, so these steps approach the threshold without overshooting it.
        double threshold = new PageApproximations(Change.Moments, model.Nodes).Threshold(SimulatedRate);
        foreach (int trials
            in (int[])(study.Quick ? [0, 0, 0] : [Trials / 20, Trials / 20, Trials / 20, Trials / 4, Trials]))
        {
            threshold -= Math.Log(
                SimulatedRate * study.Fresh(model, trials).PageFalseAlarmSlots(Change, threshold).Mean);
        }

        study.Progress((double)model.Nodes / Banked[^1]);
        return study.Fresh(model).PageDelaySlots(Change, threshold);
    }

    private static void Compare(Study study, Measured consensus, Dictionary<int, Measured> bank, double alone)
    {
        static double Gain(int sensors, double rate) => Delays(sensors, rate).BankAgainstOneSensor;
        static int Best(double rate) =>
            Enumerable.Range(1, MostSensors).First(sensors => Gain(sensors + 1, rate) < Gain(sensors, rate));

        PageDelays formulas = Delays(PageFigures.Nodes, SimulatedRate);
        double central = ExactDelay(PageFigures.Nodes);
        int breakEven = Enumerable.Range(2, MostSensors).First(sensors => Gain(sensors, SimulatedRate) < 1);
        study.CompareRoughly("5.5", "Central delay at R = 1e-4, exact", formulas.Central, new(central, 0));
        study.CompareRoughly("5.5", "One sensor's delay at R = 1e-4, exact", formulas.OneSensor, new(alone, 0));
        study.CompareRoughly("5.5", "The bank's delay at R = 1e-4, simulated", formulas.Bank, bank[PageFigures.Nodes]);
        study.CompareRoughly(
            "5.4", "Consensus delay over central at R = 1e-4, simulated", 1, consensus * (1 / central));
        study.Compare("5.5", "Best size of bank at R = 1e-4, by its formulas", 5, Best(SimulatedRate), 0);
        study.CompareRoughly(
            "5.5", "Size at which the bank loses to one sensor, by its formulas", 220, new(breakEven, 0));
        study.CompareRoughly("5.5", "Delay of a bank of 220 over one sensor's, simulated", 1, bank[220] * (1 / alone));
        study.Compare("5.5", "Best size of bank at R = 1e-6, by its formulas", 100, Best(1e-6), 0,
            $"The thesis says \"in the hundreds\" below R = 1e-5. At 1e-7 it is {Best(1e-7)}.");
    }
}
