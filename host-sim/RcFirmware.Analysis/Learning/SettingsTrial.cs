using RcFirmware.Analysis.Replaying;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Learning;

/// <summary>How real nodes do on a history with these settings. Each figure is worked out when asked for.</summary>
internal sealed class SettingsTrial
{
    private readonly Recording _history;
    private readonly NetworkPlan _network;
    private readonly LearningPlan _plan;
    private readonly Quantity[] _watched;
    private readonly long _seed;
    private int[]? _alarmSlots;
    private Dictionary<Quantity, double>? _sizes;
    private Dictionary<Quantity, double>? _sizesAtOne;

    public SettingsTrial(Recording history, NetworkPlan network, LearningPlan plan, long seed)
    {
        // A limit is passed whatever the calibration, so its alarms say nothing about one.
        var settings = SettingsFile.Of(Array.FindAll(network.Settings.ToArray(), setting => !Limit.IsKey(setting.Key)));
        (_history, _network, _plan, _seed) = (history, network with { Settings = settings }, plan, seed);
        _watched = CautiousCalibration.Watched(settings);
    }

    public int Alarms => AlarmSlots.Length;

    /// <summary>Those at a time when an alarm was marked false.</summary>
    public int MarkedAlarms =>
        _plan.FalseAlarms.Count == 0 ? 0 : AlarmSlots.Select(_history.TimeOf).Count(_plan.IsMarkedFalse);

    /// <summary>
    /// The smallest change at every sensor that is found nine times in ten, or infinity. Empty if the history is too
    /// short for trials.
    /// </summary>
    public Dictionary<Quantity, double> Sizes => _sizes ??= Smallest(atOne: false);

    /// <summary>The same for a change at one sensor.</summary>
    public Dictionary<Quantity, double> SizesAtOne => _sizesAtOne ??= Smallest(atOne: true);

    private int[] AlarmSlots =>
        _alarmSlots ??= [.. new Player(_history, _network).PlayAll(_seed).Select(alarm => alarm.Slot)];

    /// <summary>The geometric mean, over the quantities, of one size over the other. NaN if there are none.</summary>
    public static double Ratio(Dictionary<Quantity, double> sizes, Dictionary<Quantity, double> others) => Math.Exp(
        sizes.Keys.Intersect(others.Keys)
            .Select(quantity => Math.Log(sizes[quantity] / others[quantity]))
            .DefaultIfEmpty(double.NaN)
            .Average());

    private Dictionary<Quantity, double> Smallest(bool atOne)
    {
        Dictionary<Quantity, double> sizes = [];
        ChangeShape shape = ChangeShape.Over(_plan.OverSlots(_history.Slot)) with { AtOne = atOne };
        foreach (Quantity quantity in _watched)
        {
            NetworkPlan own = _network with { Settings = _network.Settings.For(quantity) };
            Recording readings = _history.Of(Array.IndexOf(Quantities.In(_network.Settings), quantity));
            var trials = new NodeTrials(Survey.Of(readings, own.Settings), own, shape, _seed);
            if (trials.ArePossible)
            {
                sizes[quantity] = trials.Smallest(Guess(own, shape))?.Size ?? double.PositiveInfinity;
            }
        }

        return sizes;
    }

    // The rise that takes the sum to its threshold in spite of the allowed slope, were there no noise.
    private static double Guess(NetworkPlan network, ChangeShape shape)
    {
        DetectionSettings detection = network.Detection();
        SensorSettings sensor = Scales.SensorOf(network.Settings, network.NameOf(0));
        bool perNode = network.Settings.Switch("threshold-per-node", false);
        double threshold = shape.AtOne || detection.Statistic == PageStatistic.Bank
            ? detection.LoneThreshold
            : detection.Threshold / (perNode ? 1 : network.Nodes);
        double sigmas = (threshold / detection.Shift) + (shape.RiseSlots * detection.Shift / 2);
        return sigmas * sensor.Sigma / Math.Max(1, sensor.BaselineSlots);
    }
}
