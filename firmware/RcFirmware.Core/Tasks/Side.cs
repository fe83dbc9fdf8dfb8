using RcFirmware.Core.Decisions;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;

namespace RcFirmware.Core.Tasks;

/// <summary>Page's test for one quantity in one direction.</summary>
internal sealed class Side
{
    private readonly Conditioner _sensor;
    private readonly IEvidence _evidence;
    private readonly SharedSums? _sums;
    private readonly int _sum;
    private readonly int _sign;
    private readonly bool _watchesLone;
    private readonly ChangeModel _model;
    private int _calmSlots;

    public readonly Outcome Change;

    /// <summary>The quantity's position among those detected on.</summary>
    public readonly int Quantity;

    public readonly Cusum Shared;
    public readonly Cusum Lone;
    public readonly Episode Episode;
    public SideState State;

    /// <param name="sum">Its place among the shared sums.</param>
    public Side(Outcome change, int quantity, DetectionSettings settings, Conditioner sensor, SharedSums sums, int sum)
    {
        Change = change;
        Quantity = quantity;
        _sensor = sensor;
        _sums = settings.Statistic == PageStatistic.Bank ? null : sums;
        _sum = sum;
        _sign = change == Outcome.ChangeUp ? 1 : -1;
        _evidence = change == Outcome.ChangeUp ? settings.Up : settings.Down;
        _watchesLone = settings.Statistic != PageStatistic.Sum;
        _model = settings.Model;
        double quietFall = Maths.Abs(_evidence.Evaluate(0));
        Shared = new Cusum(settings.Threshold, quietFall);
        Lone = new Cusum(settings.LoneThreshold, quietFall);
        Episode = new Episode(sensor, _sign);
    }

    public bool IsCalm => Shared.State == CusumState.Armed && Lone.State == CusumState.Armed && !Episode.IsMoving;

    /// <summary>Takes the sensor's score for a slot, and says whether there is a change to report.</summary>
    public bool Step()
    {
        Conditioner sensor = _sensor;
        double distance = _sign > 0 ? sensor.Rise - Episode.Tail : sensor.Fall + Episode.Tail;
        double evidence = sensor.Scored ? _evidence.Evaluate(Maths.Clamp(distance, sensor.Limit)) * Fixed.One : 0;
        bool alarmed = State >= SideState.Alarmed;
        bool faulty = sensor.State != Health.Ok;
        bool crossed = false;
        if (_sums is { } sums)
        {
            // With no one to outvote it, a failed sensor would hold its alarm for ever.
            long sum = sums.Add(_sum, evidence);
            crossed = Shared.Judge(faulty && sums.Weight == 1 ? 0 : sum, alarmed, sums.Weight);
            sums.Values[_sum] = Shared.Value;
        }

        if (_watchesLone)
        {
            crossed |= Lone.Judge(faulty ? 0 : Lone.Value + Fixed.Bounded(evidence), alarmed, 1);
        }

        Episode.Watch(alarmed);
        if (alarmed)
        {
            FollowAlarm();
        }
        else if (sensor.Excursion.GrossSign != 0 && Answers(sensor.Excursion.GrossSign))
        {
            // Clipped scores may be outvoted, or never reach a high threshold. A lasting leap needs no sum.
            State = SideState.Leapt;
        }

        return crossed || State is SideState.Leapt or SideState.LeaptFurther;
    }

    public void Continue(Side earlier)
    {
        State = earlier.State;
        _calmSlots = earlier._calmSlots;
        Shared.Continue(earlier.Shared);
        Episode.Continue(earlier.Episode);
        if (_watchesLone)
        {
            Lone.Continue(earlier.Lone);
        }
    }

    /// <summary>Whether a lasting leap that way is this side's to report. Any leap is a rise in variance.</summary>
    public bool Answers(int sign) => _model == ChangeModel.Variance ? _sign > 0 : sign == _sign;

    /// <summary>The network has raised this side's alarm, or reported more during it.</summary>
    public void Raise()
    {
        if (State >= SideState.Alarmed)
        {
            Episode.Renew();
        }
        else
        {
            Episode.Begin();
        }

        State = SideState.Alarmed;
        _calmSlots = 0;
        _sums?.Restart(_sum, Shared.Restart(true));
    }

    /// <summary>
    /// The network has decided something else. Lone sums run on, and a change that has had its alarm gets no other.
    /// </summary>
    public void CarryOver()
    {
        bool goesOn = State >= SideState.Alarmed && _calmSlots == 0;
        _sums?.Restart(_sum, Shared.Restart(goesOn));
    }

    public bool HasBeenCalmFor(int slots) => _calmSlots > slots;

    /// <summary>
    /// Its alarm is over. If this node's own change goes on, its sum starts afresh, to raise another.
    /// </summary>
    public void Clear()
    {
        if (State < SideState.Alarmed)
        {
            return;
        }

        State = State == SideState.LeaptFurther ? SideState.Leapt : SideState.Watching;
        Episode.End();
        if (Lone.State != CusumState.Armed)
        {
            Lone.Restart(false);
        }
    }

    private void FollowAlarm()
    {
        if (Episode.Follow())
        {
            Shared.Release();
            Lone.Restart(false);
        }

        if (Episode.IsMuchLarger)
        {
            State = SideState.LeaptFurther;
        }

        if (!IsCalm)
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
