using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Sensing;

/// <summary>How far from the baseline the readings are, and for how long they have been.</summary>
internal enum Reach
{
    Near,

    /// <summary>One reading has leapt. It may be a glitch.</summary>
    Leapt,

    LeaptTwice,

    /// <summary>Three readings or more have leapt the same way, so the change is real.</summary>
    Lasting,
}

/// <summary>Follows readings that are too far from the baseline for their scores to say how far.</summary>
internal sealed class Excursion(SensorSettings settings)
{
    private const int OffScaleSlots = 30;

    // An erratic sensor strays through its baseline now and then, so one near reading does not clear it.
    private const int RecoverySlots = 4;

    private const double MuchFurther = 4;

    private readonly double _clip = settings.Clip;
    private int _clippedSlots;
    private int _sameWaySlots;
    private int _nearSlots;
    private int _sign;

    // Where a steady sensor went off scale, or 0 for an erratic one, and for how long it has been much further.
    private double _offScaleAt;
    private int _furtherSlots;

    public Reach Reach;

    /// <summary>1 or −1 while the readings show a change that way beyond any doubt, and otherwise 0.</summary>
    public int GrossSign;

    /// <summary><see cref="Health.OffScale"/> while the scores have long said nothing new.</summary>
    public Health Health;

    public void Forget()
    {
        Reach = Reach.Near;
        Health = Health.Ok;
        GrossSign = _clippedSlots = _sameWaySlots = 0;
    }

    /// <summary>A slot has passed with no reading.</summary>
    public void Interrupt() => GrossSign = 0;

    /// <summary>
    /// A reading is beyond the sensor's range, above or below. After a leap that way, it is a fast fire and no fault.
    /// </summary>
    public void Overrun(int sign)
    {
        if (sign == _sign && Health == Health.Ok && Reach is Reach.Leapt or Reach.LeaptTwice)
        {
            Reach++;
            GrossSign = Reach == Reach.Lasting ? sign : 0;
        }
    }

    /// <param name="z">The reading's distance from the baseline, in σ.</param>
    public Reach Take(double z, bool leapt)
    {
        bool clipped = z > _clip || z < -_clip;
        if (!clipped && !leapt && _sign == 0)
        {
            return Reach.Near;
        }

        int sign = z > 0 ? 1 : -1;
        bool turned = sign != _sign;
        _sign = sign;
        Reach = NextReach(leapt, turned);
        GrossSign = 0;
        if (clipped)
        {
            Stray(z, turned);
        }
        else
        {
            Return();
        }

        // A max-jump may be set below the size at which a leap is beyond doubt.
        if (Reach == Reach.Lasting && z * sign > settings.LeapScore && Health == Health.Ok)
        {
            GrossSign = sign;
        }

        return Reach;
    }

    private Reach NextReach(bool leapt, bool turned)
    {
        if (!leapt)
        {
            return Reach.Near;
        }

        if (turned)
        {
            return Reach.Leapt;
        }

        return Reach == Reach.Lasting ? Reach : Reach + 1;
    }

    // A moving baseline catches up with any change, so there only a sensor that swings both ways is off scale.
    private void Stray(double z, bool turned)
    {
        bool isFixed = settings.BaselineSlots == 0;
        _nearSlots = 0;
        _sameWaySlots = turned ? 1 : _sameWaySlots + 1;
        if (Health == Health.OffScale)
        {
            WatchForMore(z);
            return;
        }

        if (!(isFixed || turned) || ++_clippedSlots < OffScaleSlots)
        {
            return;
        }

        // Its evidence stops here, and a smaller change would have gone on adding up.
        Health = Health.OffScale;
        bool isSteady = _sameWaySlots >= OffScaleSlots;
        GrossSign = isSteady ? _sign : 0;
        _offScaleAt = isSteady ? z : 0;
    }

    // A sensor that sits far from a fixed mean can still see a fire.
    private void WatchForMore(double z)
    {
        bool isNew = _offScaleAt != 0 && (z / _offScaleAt > MuchFurther || z / _offScaleAt < 0);
        _furtherSlots = isNew && Reach != Reach.Near ? _furtherSlots + 1 : 0;
        if (_furtherSlots == (int)Reach.Lasting)
        {
            GrossSign = _sign;
            _offScaleAt = z * _offScaleAt > 0 ? z : 0;
        }
    }

    private void Return()
    {
        _sameWaySlots = 0;
        if (Health == Health.Ok)
        {
            _clippedSlots = 0;
        }

        if (Reach == Reach.Near && (Health == Health.Ok || ++_nearSlots == RecoverySlots))
        {
            Forget();
            _sign = 0;
        }
    }
}
