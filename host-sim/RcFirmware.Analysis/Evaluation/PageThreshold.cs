using RcFirmware.Analysis.Theory;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>The threshold that gives one of Page's detectors a mean time between false alarms.</summary>
internal static class PageThreshold
{
    public const double FinalNodeSlots = 4e7;

    private const int DirectPeaks = 800;
    private const double LeastThreshold = 0.001;

    /// <summary>For a textbook test on the sum of so many sensors: exact where theory knows it.</summary>
    public static double Ideal(DetectionSettings settings, int sensors, double intervalSlots, Experiment experiment)
    {
        if (settings.Evidence != EvidenceKind.Llr || GaussianChange.Of(settings) is not { } change)
        {
            PageDetector detector = PageDetector.Ideal(settings, 1, sensors, double.PositiveInfinity);
            return Simulated(detector, sensors, intervalSlots, FinalNodeSlots, experiment);
        }

        var runLength = new CusumRunLength(change, sensors, settings.Direction == Direction.Both);
        return Round(runLength.Threshold(intervalSlots));
    }

    private static double Round(double threshold) => Math.Max(LeastThreshold, Math.Round(threshold, 4));

    public static double Simulated(PageDetector detector, int sensors, double intervalSlots, double mostNodeSlots, Experiment experiment)
    {
        double nodeSlots = Math.Min(mostNodeSlots * experiment.Effort, 2 * DirectPeaks * intervalSlots * sensors);
        ExcursionTail tail = detector.QuietTail(experiment, nodeSlots);

        // A change so plain that noise never looks like it leaves no excursions; then the bound
        // interval ≥ e^threshold, true of any log-likelihood ratio, is threshold enough.
        if (tail.Excursions < 100)
        {
            return Round(Math.Log(intervalSlots));
        }

        // The further the reach, the more the tail's slope matters, and the more peaks it takes.
        double reach = Math.Max(0, Math.Log(DirectPeaks * intervalSlots / tail.Slots));
        return Round(tail.Threshold(intervalSlots, (int)(DirectPeaks * (1 + (reach / 3))), limitScale: 1));
    }
}
