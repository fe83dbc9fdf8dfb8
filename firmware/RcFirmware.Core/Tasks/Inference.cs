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

    /// <summary>The value that made the last finding, and its quantity's position among those detected on.</summary>
    public double Crossing;
    public int FoundQuantity;

    /// <summary>The ways in which this node's readings are still moving in the standing alarm.</summary>
    public Directions Moving;

    /// <summary>The size of the change that the standing alarm has reported, in σ.</summary>
    public virtual double AlarmSize => 0;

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

    public static Inference For(DetectionSettings settings, Conditioner[] sensors, SharedSums sums) =>
        settings.Task switch
        {
            NodeTask.Page => new PageTest(settings, sensors, sums),
            NodeTask.Sprt => new SequentialTest(settings, sensors[0], sums),
            NodeTask.Fss => new FixedSampleTest(settings, sensors[0], sums),
            _ => new MeanEstimate(settings, sensors[0], sums),
        };

    /// <summary>The threshold of each shared sum, where nodes with other thresholds may share them.</summary>
    /// <param name="adjusted">With each direction's factor.</param>
    public virtual double[] SharedThresholds(bool adjusted) => new double[0];

    /// <summary>Judges the slot that has ended, then takes in the new slot's readings.</summary>
    public abstract Outcome Step();

    /// <summary>The network has decided, and the sums are at zero.</summary>
    /// <param name="alarmed">Whether the decision is an alarm that still stands.</param>
    public virtual void StartRound(Decision decision, bool alarmed)
    {
    }

    /// <summary>Takes a slot of a standing alarm, and says whether its cause seems to have gone.</summary>
    public virtual bool FollowAlarm(Directions neighboursMoving) => true;

    public virtual void HearAlarmSize(double size)
    {
    }

    public virtual void EndAlarm()
    {
    }
}
