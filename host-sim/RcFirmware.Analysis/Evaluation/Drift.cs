using MathNet.Numerics.Statistics;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Sensors;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>How fast evidence gathers. It only sizes experiments, so a rough value does.</summary>
internal static class Drift
{
    private const int Draws = 4000;

    /// <summary>For each side that the settings test, what a sample adds.</summary>
    public static IEvidence[] Sides(DetectionSettings settings) => settings.Direction switch
    {
        Direction.Up => [settings.Up],
        Direction.Down => [settings.Down],
        _ => [settings.Up, settings.Down],
    };

    /// <summary>Per sample. A log-likelihood ratio's mean is about half its variance, which is far easier to estimate.</summary>
    public static double PerSample(DetectionSettings settings)
    {
        var sensor = new ModelSensor(settings, 0);
        IEvidence evidence = Sides(settings)[0];
        return Enumerable.Range(0, Draws).Select(_ => evidence.Evaluate(sensor.Draw(false))).Variance() / 2;
    }
}
