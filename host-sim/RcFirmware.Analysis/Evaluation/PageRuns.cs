using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>A change detector running on model sensors.</summary>
internal interface IPageRun
{
    /// <summary>Whether a change would now raise an alarm.</summary>
    bool IsArmed { get; }

    /// <summary>The largest and smallest of its statistics.</summary>
    (double Top, double Bottom) Spread();

    /// <summary>Runs a slot in which the first so many sensors see the change.</summary>
    /// <returns>NaN, or for an alarm how long before the slot's end its threshold was crossed.</returns>
    double Advance(int changed);
}

/// <summary>Real nodes.</summary>
internal sealed class NetworkPageRun : IPageRun
{
    private readonly SimulatedNetwork _network;
    private readonly Sensor _sensor;
    private int _changed;

    public NetworkPageRun(NetworkPlan plan, long seed)
    {
        _network = new SimulatedNetwork(plan, seed).Form();
        var model = new ModelSensor(_network.Detection, Rng.Split(seed, -1));
        _sensor = (node, _) => model.Draw(node < _changed);
    }

    public bool IsArmed { get; private set; } = true;

    public (double Top, double Bottom) Spread() => _network.Spread();

    public double Advance(int changed)
    {
        _changed = changed;
        _network.Step(_sensor);
        if (_network.Decisions.Count == 0)
        {
            IsArmed = IsArmed || !_network.IsAlarmed;
            return double.NaN;
        }

        double ago = _network.Time - _network.Decisions[0].FiredAt;
        IsArmed = false;
        _network.ClearDecisions();
        return ago;
    }
}

/// <summary>Textbook tests with no network: the central one is one group of M sensors, and the bank M groups of one.</summary>
internal sealed class IdealPageRun(DetectionSettings settings, int groups, int groupSize, double threshold, long seed) : IPageRun
{
    private readonly ModelSensor _sensor = new(settings, seed);
    private readonly IEvidence[] _sides = Drift.Sides(settings);
    private readonly double[] _sums = new double[groups * Drift.Sides(settings).Length];

    public bool IsArmed => true;

    public (double Top, double Bottom) Spread() => (_sums.Max(), _sums.Max());

    public double Advance(int changed)
    {
        bool alarm = false;
        for (int group = 0; group < groups; group++)
        {
            Span<double> sums = _sums.AsSpan(group * _sides.Length, _sides.Length);
            for (int member = 0; member < groupSize; member++)
            {
                double z = _sensor.Draw((group * groupSize) + member < changed);
                for (int side = 0; side < sums.Length; side++)
                {
                    sums[side] += _sides[side].Evaluate(z);
                }
            }

            bool crossed = false;
            foreach (ref double sum in sums)
            {
                sum = sum > 0 ? sum : 0;
                crossed |= sum >= threshold;
            }

            // A false alarm restarts its own detector alone, so a bank of M has exactly M times one's rate.
            if (crossed)
            {
                sums.Clear();
                alarm = true;
            }
        }

        if (alarm && changed > 0)
        {
            Array.Clear(_sums);
        }

        return alarm ? 0 : double.NaN;
    }
}
