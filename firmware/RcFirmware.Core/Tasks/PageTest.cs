using RcFirmware.Core.Decisions;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// Page's test, upward, downward or both. It watches the network's sum, which is best when a
/// change reaches every node; or the node's own, best when it reaches one; or both.
/// </summary>
internal sealed class PageTest : Inference
{
    private readonly SharedSums _sums;
    private readonly Side[] _sides;
    private readonly bool _watchesShared;
    private readonly bool _watchesLone;

    /// <summary>The larger of the node's own sums.</summary>
    public double LoneStatistic;

    public PageTest(DetectionSettings settings, SharedSums sums)
    {
        _sums = sums;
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

    public static int SharedSumsFor(DetectionSettings settings)
    {
        int sides = settings.Direction == Direction.Both ? 2 : 1;
        return settings.Statistic == PageStatistic.Bank ? 0 : sides;
    }

    public override Outcome Step(Conditioner sensor, bool scored, double reading, Outcome alarm)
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
                long sum = _sums.Add(i, evidence * Fixed.One);
                crossed = side.Shared.Judge(_sums.Weight == 1 && sensor.State != Health.Ok ? 0 : sum, side.Change == alarm);
                _sums.Values[i] = side.Shared.Value;
                shared = side.Shared.Value > shared ? side.Shared.Value : shared;
            }

            if (_watchesLone)
            {
                // Another node may end the alarm while this one's change goes on. The sum then starts afresh, to raise its own.
                bool afresh = sensor.State != Health.Ok || (side.Lone.Latched && alarm == Outcome.None);
                crossed |= side.Lone.Judge(afresh ? 0 : side.Lone.Value + Fixed.From(evidence), side.Change == alarm);
                lone = side.Lone.Value > lone ? side.Lone.Value : lone;
            }

            outcome = crossed ? side.Change : outcome;
        }

        LoneStatistic = lone / Fixed.One;
        Statistic = _watchesShared ? shared / Fixed.One : LoneStatistic;
        return outcome;
    }

    // Lone sums run on through a new round, and latch only by crossing: what the node did not see must not blind it.
    public override void StartRound(Outcome alarm)
    {
        for (int i = 0; _watchesShared && i < _sides.Length; i++)
        {
            _sums.Restart(i, _sides[i].Shared.Restart(_sides[i].Change == alarm));
        }
    }

    private sealed class Side(Outcome change, IEvidence evidence, DetectionSettings settings)
    {
        public readonly Outcome Change = change;
        public readonly IEvidence Evidence = evidence;
        public readonly Cusum Shared = new(settings.Threshold);
        public readonly Cusum Lone = new(settings.LoneThreshold);
    }
}
