using RcFirmware.Core.Decisions;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// The Neyman-Pearson test. Each node samples for a fixed time, gossip evens out the sums, and
/// the total is judged as a standard score. A count travels beside the sum, so missed samples
/// cost power but leave the false-alarm rate as it was asked.
/// </summary>
internal sealed class FixedSampleTest : Inference
{
    private const int Sum = 0;
    private const int Count = 1;

    private readonly Conditioner _sensor;
    private readonly SharedSums _sums;
    private readonly Rescaled _standardised;
    private readonly int _samples;
    private readonly int _roundSlots;
    private readonly double _normalPoint;
    private readonly double _skewShift;
    private int _slots;

    public FixedSampleTest(DetectionSettings settings, Conditioner sensor, SharedSums sums)
    {
        _sensor = sensor;
        _sums = sums;
        bool down = settings.Direction == Direction.Down;
        IEvidence evidence = down ? settings.Down : settings.Up;
        Hypotheses hypotheses = settings.HypothesesFor(down ? -1 : 1);
        double mean = hypotheses.Moment(evidence, false, 0, 1);
        _standardised = new Rescaled(evidence, mean, 1 / Maths.Sqrt(hypotheses.Moment(evidence, false, mean, 2)));
        _samples = settings.Samples;
        _roundSlots = settings.Samples + settings.MixingSlots;
        Threshold = _normalPoint = Maths.NormalPointAbove(settings.Error);

        // Cornish and Fisher's first correction: a sum of squares has a heavier tail than a normal.
        _skewShift = hypotheses.Moment(_standardised, false, 0, 3) * ((_normalPoint * _normalPoint) - 1) / 6;
    }

    public override Outcome Step()
    {
        double networkSamples = _sums.Scale * (_sums.Values[Count] / Fixed.One);
        bool informed = networkSamples >= 0.5;
        double root = informed ? Maths.Sqrt(networkSamples) : 1;
        Crossing = Statistic = informed ? _sums.Scale * (_sums.Values[Sum] / Fixed.One) / root : 0;
        if (_slots == _roundSlots)
        {
            if (informed)
            {
                Threshold = _normalPoint + (_skewShift / root);
                return Statistic >= Threshold ? Outcome.H1 : Outcome.H0;
            }

            _slots = 0;
        }

        if (_slots++ < _samples && _sensor.Scored)
        {
            _sums.Add(Sum, _standardised.Evaluate(_sensor.Score) * Fixed.One);
            _sums.Add(Count, Fixed.One);
        }

        return Outcome.None;
    }

    public override void StartRound(Decision decision, bool alarmed) => _slots = 0;
}
