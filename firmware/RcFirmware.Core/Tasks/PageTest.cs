using RcFirmware.Core.Decisions;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// Page's test, with a <see cref="Side"/> for each quantity and direction. It watches the network's
/// sum, which is best when a change reaches every node; or the node's own, best when it reaches one; or both.
/// </summary>
internal sealed class PageTest : Inference
{
    // A leap in a direction that raises no alarm shows in the node's health for so long.
    private const int LeapReportSlots = 60;

    private readonly DetectionSettings _settings;
    private readonly Conditioner[] _sensors;
    private readonly Side[] _sides;
    private readonly SharedSums _sums;
    private readonly bool _isThresholdPerNode;

    // By side: turns its sums into the scale of the first quantity's thresholds, in which they are shown.
    private readonly double[] _sharedScale;
    private readonly double[] _loneScale;

    private Side? _latest;
    private int _leapReportSlots;

    /// <summary>The largest of the node's own sums.</summary>
    public double LoneStatistic;

    public PageTest(DetectionSettings settings, Conditioner[] sensors, SharedSums sums)
    {
        _settings = settings;
        _sensors = sensors;
        _sums = sums;
        _isThresholdPerNode = sensors[0].Settings.IsThresholdPerNode;
        _sides = new Side[SidesFor(settings)];
        _sharedScale = new double[_sides.Length];
        _loneScale = new double[_sides.Length];
        int count = 0;
        for (int quantity = 0; quantity < sensors.Length; quantity++)
        {
            DetectionSettings own = settings.ByQuantity[quantity];
            for (Outcome change = Outcome.ChangeUp; change <= Outcome.ChangeDown; change++)
            {
                if (own.Direction != (change == Outcome.ChangeUp ? Direction.Down : Direction.Up))
                {
                    var side = new Side(change, quantity, own, sensors[quantity], sums, count);
                    _sharedScale[count] = settings.Threshold / own.Threshold / side.SharedFactor / Fixed.One;
                    _loneScale[count] = settings.LoneThreshold / own.LoneThreshold / side.LoneFactor / Fixed.One;
                    _sides[count] = side;
                    count++;
                }
            }
        }

        double threshold = settings.Statistic == PageStatistic.Bank ? settings.LoneThreshold : settings.Threshold;
        Threshold = threshold < DetectionSettings.NoThreshold ? threshold : double.NaN;
    }

    public bool ReportsLeap => _leapReportSlots > 0;

    public override double AlarmSize => _latest is null ? 0 : _latest.Size.Reported;

    private int NodesInThreshold => _isThresholdPerNode ? _sums.Weight : 1;

    public static int SharedSumsFor(DetectionSettings settings) =>
        settings.Statistic == PageStatistic.Bank ? 0 : SidesFor(settings);

    /// <summary>The furthest that this node's reading has moved in the latest alarm of that kind.</summary>
    public double ChangeOf(Quantity quantity, Outcome change)
    {
        foreach (Side side in _sides)
        {
            if (side.Change == change && _sensors[side.Quantity].Settings.Quantity == quantity)
            {
                return side.Size.Change;
            }
        }

        return 0;
    }

    public override double[] SharedThresholds(bool adjusted)
    {
        double[] thresholds = new double[SharedSumsFor(_settings)];
        for (int sum = 0; sum < thresholds.Length; sum++)
        {
            Side side = _sides[sum];
            thresholds[sum] = _settings.ByQuantity[side.Quantity].Threshold * (adjusted ? side.SharedFactor : 1);
        }

        return thresholds;
    }

    /// <summary>Takes over from a test with the same sides, and any alarm that stands.</summary>
    public void Continue(PageTest earlier)
    {
        for (int i = 0; i < _sides.Length; i++)
        {
            _sides[i].Continue(earlier._sides[i]);
            _latest = earlier._sides[i] == earlier._latest ? _sides[i] : _latest;
        }

        Moving = earlier.Moving;
        _leapReportSlots = earlier._leapReportSlots;
    }

    public override void HearAlarmSize(double size) => _latest?.Size.Hear(size);

    public override Outcome Step()
    {
        Side[] sides = _sides;
        Side? found = null;
        double shared = 0;
        double lone = 0;
        for (int i = 0; i < sides.Length; i++)
        {
            Side side = sides[i];
            if (side.Step())
            {
                found = side;
            }

            Cusum page = side.Shared;
            double sum = (page.IsLatched ? page.LatchedValue(_sums.Weight) : page.Value) * _sharedScale[i];
            shared = sum > shared ? sum : shared;
            page = side.Lone;
            sum = (page.IsLatched ? page.LatchedValue(1) : page.Value) * _loneScale[i];
            lone = sum > lone ? sum : lone;
        }

        shared = _isThresholdPerNode ? shared / _sums.Weight : shared;
        LoneStatistic = _settings.Statistic == PageStatistic.Sum ? 0 : lone;
        Statistic = _settings.Statistic == PageStatistic.Bank ? lone : shared;
        NoteUnwatchedLeaps();
        return found is null ? Outcome.None : Report(found);
    }

    public override void StartRound(Decision decision, bool alarmed)
    {
        // A limit is no side's alarm, so that each stays free to report a change.
        bool isChange = alarmed && !decision.IsLimit;
        _latest = null;
        foreach (Side side in _sides)
        {
            if (isChange && side.Change == decision.Outcome && side.Quantity == decision.QuantityIndex)
            {
                bool larger = side.State >= SideState.Alarmed;
                side.Raise();
                decision.Describe(side.Size.Change, larger);
                _latest = side;
                continue;
            }

            if (!alarmed)
            {
                side.Clear();
            }

            side.CarryOver();
        }
    }

    public override bool FollowAlarm(Directions neighboursMoving)
    {
        bool calm = true;
        Moving = Directions.None;
        foreach (Side side in _sides)
        {
            Directions way = side.Change == Outcome.ChangeUp ? Directions.Up : Directions.Down;
            bool heldByNeighbours = side.State >= SideState.Alarmed && (neighboursMoving & way) != 0;

            // An earlier alarm ends quietly beneath a later one, so that its change can be reported if it comes again.
            if (side != _latest && !heldByNeighbours && side.HasBeenCalmFor(_settings.AlarmHoldSlots))
            {
                side.Clear();
            }

            calm &= side.IsCalm && !heldByNeighbours;
            Moving |= side.IsMoving ? way : Directions.None;
        }

        return calm;
    }

    public override void EndAlarm()
    {
        Moving = Directions.None;
        foreach (Side side in _sides)
        {
            side.Clear();
        }
    }

    private static int SidesFor(DetectionSettings settings)
    {
        int sides = 0;
        foreach (DetectionSettings own in settings.ByQuantity)
        {
            sides += own.Direction == Direction.Both ? 2 : 1;
        }

        return sides;
    }

    private Outcome Report(Side side)
    {
        FoundQuantity = side.Quantity;
        double shared = side.Shared.Value / Fixed.One / side.SharedFactor / NodesInThreshold;
        double lone = side.Lone.Value / Fixed.One / side.LoneFactor;
        bool sharedCrossed = shared >= _settings.ByQuantity[side.Quantity].Threshold;
        Crossing = sharedCrossed || _settings.Statistic == PageStatistic.Sum ? shared : lone;
        return side.Change;
    }

    private void NoteUnwatchedLeaps()
    {
        if (_leapReportSlots > 0)
        {
            _leapReportSlots--;
        }

        for (int quantity = 0; quantity < _sensors.Length; quantity++)
        {
            int sign = _sensors[quantity].CertainSign;
            if (sign != 0 && !IsWatched(quantity, sign))
            {
                _leapReportSlots = LeapReportSlots;
            }
        }
    }

    private bool IsWatched(int quantity, int sign)
    {
        foreach (Side side in _sides)
        {
            if (side.Quantity == quantity && side.Answers(sign))
            {
                return true;
            }
        }

        return false;
    }
}
