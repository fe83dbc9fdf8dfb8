using RcFirmware.Core.Evidence;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Decisions;

/// <summary>
/// Page's test, upward, downward or both. It watches the network's sum, which is best when a
/// change reaches every node; or the node's own, best when it reaches one; or both.
/// </summary>
internal sealed class PageTest : SettledSum
{
    private readonly Side[] _sides;
    private readonly bool _watchesShared;
    private readonly bool _watchesLone;

    /// <summary>The larger of the node's own sums.</summary>
    public double LoneStatistic;

    public PageTest(DetectionSettings settings)
        : base(settings.Statistic == PageStatistic.Bank ? 0 : settings.Direction == Direction.Both ? 2 : 1, settings.Settling)
    {
        var up = new Side(Outcome.ChangeUp, settings.Up, settings);
        var down = new Side(Outcome.ChangeDown, settings.Down, settings);
        _sides = settings.Direction == Direction.Both ? [up, down] : [settings.Direction == Direction.Up ? up : down];
        _watchesShared = settings.Statistic != PageStatistic.Bank;
        _watchesLone = settings.Statistic != PageStatistic.Sum;
        double threshold = _watchesShared ? settings.Threshold : settings.LoneThreshold;
        Threshold = threshold < DetectionSettings.NoThreshold ? threshold : double.NaN;
    }

    public override double Crossing => _watchesLone && (double.IsNaN(Threshold) || Statistic < Threshold) ? LoneStatistic : Statistic;

    public override bool IsCalm
    {
        get
        {
            bool latched = false;
            foreach (Side side in _sides)
            {
                latched |= side.Shared.Latched || side.Lone.Latched;
            }

            return !latched;
        }
    }

    public override Outcome Step(Conditioner sensor, bool scored, double reading)
    {
        Outcome outcome = Outcome.None;
        long shared = 0;
        long lone = 0;
        for (int i = 0; i < _sides.Length; i++)
        {
            Side side = _sides[i];
            double evidence = scored ? side.Evidence.Evaluate(sensor.Z) : 0;
            bool crossed = false;
            if (_watchesShared)
            {
                // With no one to outvote it, a failed sensor would hold its alarm for ever.
                long sum = Advance(i, evidence);
                crossed = side.Shared.Judge(Weight == 1 && sensor.State != Health.Ok ? 0 : sum, side.Change == Alarm);
                Lanes[i] = side.Shared.Value;
                shared = side.Shared.Value > shared ? side.Shared.Value : shared;
            }

            if (_watchesLone)
            {
                // Another node may end the alarm while this one's change goes on. The sum then starts afresh, to raise its own.
                bool afresh = sensor.State != Health.Ok || (side.Lone.Latched && Alarm == Outcome.None);
                crossed |= side.Lone.Judge(afresh ? 0 : side.Lone.Value + ToFixed(evidence), side.Change == Alarm);
                lone = side.Lone.Value > lone ? side.Lone.Value : lone;
            }

            outcome = crossed ? side.Change : outcome;
        }

        LoneStatistic = lone / One;
        Statistic = _watchesShared ? shared / One : LoneStatistic;
        return outcome;
    }

    // A sum that has fallen since the roll call would be scaled back upward, and an alarm that is over raised again.
    protected override long ScaledBack(long sum, long scaled) => scaled < sum ? scaled : sum;

    // Lone sums run on through a new round, and latch only by crossing: what the node did not see must not blind it.
    protected override long StartOf(int side) => _sides[side].Shared.Restart(_sides[side].Change == Alarm);

    private sealed class Side(Outcome change, IEvidence evidence, DetectionSettings settings)
    {
        public readonly Outcome Change = change;
        public readonly IEvidence Evidence = evidence;
        public readonly Cusum Shared = new(settings.Threshold);
        public readonly Cusum Lone = new(settings.LoneThreshold);
    }
}
