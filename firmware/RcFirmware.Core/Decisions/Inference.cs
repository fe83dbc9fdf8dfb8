using System;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Decisions;

/// <summary>
/// One of the node's tasks. It keeps its running sums in <see cref="Lanes"/>, which gossip
/// averages with the neighbours' between one <see cref="Step"/> and the next.
/// </summary>
internal abstract class Inference(int lanes)
{
    /// <summary>A fixed-point 1. Lanes are integers so that gossip conserves them exactly.</summary>
    public const double One = 1 << 28;

    private const double MaxAmount = 1e6;

    public readonly long[] Lanes = new long[lanes];

    /// <summary>M: the number of nodes known to share the average.</summary>
    public int Weight = 1;

    /// <summary>How well gossip is spreading evidence now, from 1 down.</summary>
    public double Pace = 1;

    /// <summary>The change that the network is in alarm about, if any.</summary>
    public Outcome Alarm;

    public double Statistic;
    public double Threshold = double.NaN;
    public double LowerThreshold = double.NaN;

    /// <summary>Whether lanes stand for the whole network's sum, which a newcomer must copy or would dilute.</summary>
    public virtual bool IsAdopted => false;

    /// <summary>The value that made the last finding.</summary>
    public virtual double Crossing => Statistic;

    /// <summary>Whether the last change has died down.</summary>
    public virtual bool IsCalm => true;

    public static Inference For(DetectionSettings settings) => settings.Task switch
    {
        NodeTask.Page => new PageTest(settings),
        NodeTask.Sprt => new SequentialTest(settings),
        NodeTask.Fss => new FixedSampleTest(settings),
        _ => new MeanEstimate(settings),
    };

    public static long ToFixed(double amount) =>
        (long)((amount > MaxAmount ? MaxAmount : amount < -MaxAmount ? -MaxAmount : amount) * One);

    /// <summary>Judges the slot that has ended, then takes in the new slot's reading.</summary>
    /// <param name="scored">Whether the sensor gave a standard score.</param>
    public abstract Outcome Step(Conditioner sensor, bool scored, double reading);

    public virtual void StartRound() => Array.Clear(Lanes, 0, Lanes.Length);

    /// <summary>A roll call has ended with this many nodes.</summary>
    public virtual void Reweigh(int weight) => Weight = weight;
}
