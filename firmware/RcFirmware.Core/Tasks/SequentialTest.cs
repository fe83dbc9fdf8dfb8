using RcFirmware.Core.Decisions;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;

namespace RcFirmware.Core.Tasks;

/// <summary>Wald's sequential test or, with any t(x) but the log-likelihood ratio, its locally optimum form.</summary>
internal sealed class SequentialTest : Inference
{
    private readonly IEvidence _evidence;
    private readonly Conditioner _sensor;
    private readonly SharedSums _sums;

    public SequentialTest(DetectionSettings settings, Conditioner sensor, SharedSums sums)
    {
        _sensor = sensor;
        _sums = sums;
        _evidence = settings.Direction == Direction.Down ? settings.Down : settings.Up;
        Threshold = Maths.Log((1 - settings.Miss) / settings.Error) + settings.Margin;
        LowerThreshold = Maths.Log(settings.Miss / (1 - settings.Error)) - settings.Margin;
    }

    public override Outcome Step()
    {
        double evidence = _sensor.Scored ? _evidence.Evaluate(_sensor.Score) : 0;
        Crossing = Statistic = _sums.Add(0, evidence * Fixed.One) / Fixed.One;
        if (Statistic >= Threshold)
        {
            return Outcome.H1;
        }

        return Statistic <= LowerThreshold ? Outcome.H0 : Outcome.None;
    }

    public override void StartRound(Decision decision, bool alarmed) => _sums.Restart(0, 0);
}
