using RcFirmware.Core.Decisions;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;

namespace RcFirmware.Core.Tasks;

/// <summary>Page's test for one quantity in one direction, on the network's sum and on the node's own.</summary>
internal sealed class Side
{
    // An unconfirmed report adds a little less than one quiet sensor takes off, so it needs others to agree.
    private const double UnconfirmedAllowances = 1.8;

    // Chance must not end an alarm. Lone sums beside the network's get no such floor, or the slowest would delay it.
    private const double LeastCeiling = 12;

    // A pause of about a minute is still part of the same change. With less, the public rooms alarmed twice for one.
    private const double PauseMs = 64_000;
    private const int LeastPauseSlots = 5;
    private const int MostPauseSlots = 16;

    // The neighbours' copies of the sum need a few slots more to reach zero. Until then they could raise it again.
    private const int SlotsToAgree = 3;

    // A reading that starts to move later than this sees another event, which gets an alarm of its own.
    private const int JoiningSlots = 64;

    private readonly Conditioner _sensor;
    private readonly IEvidence _evidence;
    private readonly SharedSums? _sums;
    private readonly NewLevel _newLevel;
    private readonly int _sum;
    private readonly int _sign;
    private readonly double _clip;
    private readonly double _loneRatio;
    private readonly bool _watchesLone;

    // With no threshold the node only surveys that quantity, or watches its limits.
    private readonly bool _hasThreshold;
    private readonly ChangeModel _model;
    private int _calmSlots;
    private int _joiningSlotsLeft;

    public readonly Outcome Change;

    /// <summary>The quantity's position among those detected on.</summary>
    public readonly int Quantity;

    /// <summary>What this direction and this sensor multiply the settings' thresholds by.</summary>
    public readonly double SharedFactor;
    public readonly double LoneFactor;

    public readonly Cusum Shared;
    public readonly Cusum Lone;
    public readonly ChangeSize Size;
    public SideState State;

    /// <summary>This node's own reading is part of the standing alarm, and keeps it on.</summary>
    public bool IsMoving;

    /// <param name="sum">Its place among the shared sums.</param>
    public Side(Outcome change, int quantity, DetectionSettings settings, Conditioner sensor, SharedSums sums, int sum)
    {
        bool isRise = change == Outcome.ChangeUp;
        SensorSettings own = sensor.Settings;
        Change = change;
        Quantity = quantity;
        _sensor = sensor;
        _sums = settings.Statistic == PageStatistic.Bank ? null : sums;
        _sum = sum;
        _sign = isRise ? 1 : -1;
        _evidence = isRise ? settings.Up : settings.Down;
        _clip = own.Clip;
        _loneRatio = own.LoneRatio;
        _watchesLone = settings.Statistic != PageStatistic.Sum;
        _model = settings.Model;
        _newLevel = new NewLevel(sensor, _sign);

        SharedFactor = isRise ? own.RiseFactor : own.FallFactor;
        LoneFactor = isRise ? own.LoneRiseFactor : own.LoneFallFactor;
        double loneThreshold = _watchesLone ? settings.LoneThreshold : DetectionSettings.NoThreshold;
        _hasThreshold = Maths.Min(settings.Threshold, loneThreshold) < DetectionSettings.NoThreshold;
        double pauseSlots = Maths.Min(Maths.Max(PauseMs / settings.SlotMs, LeastPauseSlots), MostPauseSlots);
        double pauseFall = pauseSlots * Maths.Abs(_evidence.Evaluate(0));
        double leastLone = _sums is null ? LeastCeiling : 0;
        double loneFall = pauseFall * _loneRatio * _loneRatio;
        Shared = new Cusum(
            Scaled(settings.Threshold, SharedFactor), pauseFall, LeastCeiling, own.IsThresholdPerNode);
        Lone = new Cusum(Scaled(loneThreshold, LoneFactor), loneFall, leastLone, isPerNode: false);
        Size = new ChangeSize(sensor, _sign);
    }

    /// <summary>Nothing here keeps an alarm on.</summary>
    public bool IsCalm => State < SideState.Alarmed || _calmSlots >= SlotsToAgree;

    /// <summary>Takes the sensor's score for a slot, and says whether there is a change to report.</summary>
    public bool Step()
    {
        Conditioner sensor = _sensor;
        double score = sensor.Scored ? Maths.Clamp(_sign > 0 ? sensor.Rise : sensor.Fall, sensor.Limit) : 0;
        bool alarmed = State >= SideState.Alarmed;
        bool crossed = _sums is { } sums && StepShared(sums, score, alarmed);
        if (_watchesLone || Lone.IsLatched)
        {
            crossed |= StepLone(score, alarmed);
        }

        // Clipped scores may be outvoted, or never reach a high threshold. A lasting leap needs no sum.
        bool leapt = sensor.CertainSign != 0 && Answers(sensor.CertainSign);
        if (alarmed)
        {
            FollowAlarm(isFar: leapt || _sign * score > _clip);
        }
        else
        {
            Size.Watch(_sign * score);
            State = leapt && _hasThreshold ? SideState.Leapt : State;
        }

        return (crossed || State is SideState.Leapt or SideState.LeaptFurther) && _hasThreshold;
    }

    public void Continue(Side earlier)
    {
        State = earlier.State;
        IsMoving = earlier.IsMoving;
        _calmSlots = earlier._calmSlots;
        _joiningSlotsLeft = earlier._joiningSlotsLeft;
        Shared.Continue(earlier.Shared);
        Lone.Continue(earlier.Lone);
        Size.Continue(earlier.Size);
        _newLevel.Begin(Size.Recent);
    }

    /// <summary>Whether a lasting leap that way is this side's to report. Any leap is a rise in variance.</summary>
    public bool Answers(int sign) => _model == ChangeModel.Variance ? _sign > 0 : sign == _sign;

    /// <summary>The network has raised this side's alarm, or reported more during it.</summary>
    public void Raise()
    {
        if (State >= SideState.Alarmed)
        {
            Size.Renew();
        }
        else
        {
            Size.Begin();
        }

        // A leap has its size even if it has left the sensor's range. Any other reading with no score has none.
        if (State is SideState.Leapt or SideState.LeaptFurther)
        {
            Size.Hear(Size.Distance);
        }

        State = SideState.Alarmed;
        _calmSlots = 0;
        _joiningSlotsLeft = JoiningSlots;
        _newLevel.Begin(Size.Recent);
        RestartShared(latched: true);
    }

    /// <summary>
    /// The network has decided something else. Lone sums run on, and a change that has had its alarm gets no other.
    /// </summary>
    public void CarryOver() => RestartShared(latched: State >= SideState.Alarmed && _calmSlots == 0);

    public bool HasBeenCalmFor(int slots) => _calmSlots > slots;

    /// <summary>Its alarm is over. If this node's own change goes on, its sum starts afresh for another.</summary>
    public void Clear()
    {
        if (State < SideState.Alarmed)
        {
            return;
        }

        State = State == SideState.LeaptFurther ? SideState.Leapt : SideState.Watching;
        IsMoving = false;
        Size.End();
        if (Lone.IsLatched)
        {
            Lone.Reset();
        }
    }

    private static double Scaled(double threshold, double factor) =>
        threshold < DetectionSettings.NoThreshold && threshold * factor < DetectionSettings.NoThreshold
            ? threshold * factor
            : DetectionSettings.NoThreshold;

    private bool StepShared(SharedSums sums, double score, bool alarmed)
    {
        Conditioner sensor = _sensor;
        double clip = _clip;
        if (sensor.IsUnconfirmed)
        {
            clip = sums.Weight > 1 ? UnconfirmedAllowances * sensor.Settings.Allowance : 0;
        }

        double evidence = sensor.Scored ? _evidence.Evaluate(Maths.Clamp(score, clip)) : 0;
        long sum = sums.Add(_sum, evidence * Fixed.One);

        // With no one to outvote it, a failed sensor would hold its alarm for ever.
        bool failedAlone = sensor.State != Health.Ok && sums.Weight == 1;
        bool crossed = Shared.Judge(failedAlone ? 0 : sum, alarmed, sums.Weight);
        sums.Values[_sum] = Shared.Value;
        return crossed;
    }

    // For a shift r times as large, the evidence is r² times that of a score r times as small.
    private bool StepLone(double score, bool alarmed)
    {
        Conditioner sensor = _sensor;
        long sum = Lone.Value;
        if (sensor.State != Health.Ok)
        {
            sum = 0;
        }
        else if (sensor.Scored && !sensor.IsUnconfirmed)
        {
            double ratio = _loneRatio;
            sum += Fixed.From(ratio * ratio * _evidence.Evaluate(Maths.Clamp(score, sensor.Settings.LoneClip) / ratio));
        }

        return Lone.Judge(sum, alarmed, 1);
    }

    private void RestartShared(bool latched)
    {
        if (_sums is not { } sums)
        {
            return;
        }

        if (latched)
        {
            Shared.Latch(sums.Weight);
        }
        else
        {
            Shared.Reset();
        }

        sums.Restart(_sum, Shared.Value);
    }

    private void FollowAlarm(bool isFar)
    {
        _sensor.IsInAlarm = true;

        // The network's sum may have no place for this movement, as when other sensors go the opposite way.
        if (isFar)
        {
            Lone.Latch(1);
        }

        IsMoving = Lone.IsLatched && (IsMoving || _joiningSlotsLeft > 0);
        if (_joiningSlotsLeft > 0)
        {
            _joiningSlotsLeft--;
        }

        Size.Follow();
        _newLevel.Follow(Size.Recent, Size.Distance);
        if (Size.IsMuchLarger)
        {
            State = SideState.LeaptFurther;
        }

        if (Shared.IsLatched || Lone.IsLatched)
        {
            _calmSlots = 0;
        }
        else if (_calmSlots < int.MaxValue)
        {
            _calmSlots++;
        }
    }
}

internal enum SideState
{
    Watching,

    /// <summary>The sensor has made a lasting leap, which stays a finding until the network has reported it.</summary>
    Leapt,

    /// <summary>The network has raised this side's alarm, and its sums call for no other.</summary>
    Alarmed,

    /// <summary>During that alarm, the sensor has leapt much further.</summary>
    LeaptFurther,
}
