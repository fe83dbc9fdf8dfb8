using RcFirmware.Core.Evidence;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Decisions;

/// <summary>Wald's sequential test or, with any t(x) but the log-likelihood ratio, its locally optimum form.</summary>
internal sealed class SequentialTest : SettledSum
{
    private readonly IEvidence _evidence;

    public SequentialTest(DetectionSettings settings)
        : base(1, settings.Settling)
    {
        _evidence = settings.Direction == Direction.Down ? settings.Down : settings.Up;
        Threshold = Maths.Log((1 - settings.Miss) / settings.Error) + settings.Margin;
        LowerThreshold = Maths.Log(settings.Miss / (1 - settings.Error)) - settings.Margin;
    }

    public override Outcome Step(Conditioner sensor, bool scored, double reading)
    {
        Statistic = Advance(0, scored ? _evidence.Evaluate(sensor.Z) : 0) / One;
        return Statistic >= Threshold ? Outcome.H1 : Statistic <= LowerThreshold ? Outcome.H0 : Outcome.None;
    }
}
