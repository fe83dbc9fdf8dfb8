using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// One of the node's tasks. It adds this node's evidence to the <see cref="SharedSums"/>, to which
/// gossip adds the other nodes' between one <see cref="Step"/> and the next, and judges them.
/// </summary>
internal abstract class Inference
{
    public double Statistic;
    public double Threshold = double.NaN;
    public double LowerThreshold = double.NaN;

    /// <summary>The value that made the last finding.</summary>
    public virtual double Crossing => Statistic;

    /// <summary>Whether the last change has died down.</summary>
    public virtual bool IsCalm => true;

    public static SumKind KindOfSums(DetectionSettings settings) => settings.Task switch
    {
        NodeTask.Page => SumKind.Floored,
        NodeTask.Sprt => SumKind.Signed,
        _ => SumKind.Counted,
    };

    public static int CountOfSums(DetectionSettings settings) => settings.Task switch
    {
        NodeTask.Page => PageTest.SharedSumsFor(settings),
        NodeTask.Sprt => 1,
        _ => 2,
    };

    public static Inference For(DetectionSettings settings, SharedSums sums) => settings.Task switch
    {
        NodeTask.Page => new PageTest(settings, sums),
        NodeTask.Sprt => new SequentialTest(settings, sums),
        NodeTask.Fss => new FixedSampleTest(settings, sums),
        _ => new MeanEstimate(settings, sums),
    };

    /// <summary>Judges the slot that has ended, then takes in the new slot's reading.</summary>
    /// <param name="scored">Whether the sensor gave a standard score.</param>
    /// <param name="alarm">The change that the network is in alarm about, if any.</param>
    public abstract Outcome Step(Conditioner sensor, bool scored, double reading, Outcome alarm);

    /// <summary>The network has decided, and the sums are at zero.</summary>
    public virtual void StartRound(Outcome alarm)
    {
    }
}
