using RcFirmware.Analysis.Replaying;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Learning;

/// <summary>How real nodes do on a history with these settings. Each figure is worked out when asked for.</summary>
internal sealed class SettingsTrial
{
    /// <summary>Sizes within this factor cannot be told apart by the trials.</summary>
    public const double AboutEqual = 1.08;

    private readonly Recording _history;
    private readonly NetworkPlan _network;
    private readonly LearningPlan _plan;
    private readonly Quantity[] _watched;
    private readonly long _seed;
    private readonly Dictionary<Quantity, Survey> _surveys = [];
    private int[]? _alarmSlots;
    private Dictionary<Quantity, double>? _sizes;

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
        _plan.FalseAlarms.Periods is [] ? 0 : AlarmSlots.Select(_history.TimeOf).Count(_plan.FalseAlarms.Contains);

    /// <summary>
    /// The smallest change at every sensor that is found nine times in ten, or infinity. Empty if the history is too
    /// short for trials.
    /// </summary>
    public Dictionary<Quantity, double> Sizes => _sizes ??= Smallest(atOne: false);

    /// <summary>The same for a change at one sensor.</summary>
    public Dictionary<Quantity, double> SizesAtOne => Smallest(atOne: true);

    private int[] AlarmSlots =>
        _alarmSlots ??= [.. new Player(_history, _network).PlayAll(_seed).Select(alarm => alarm.Slot)];

    /// <summary>The count for other readings of the same nodes.</summary>
    public int AlarmsOn(Recording recording) => new Player(recording, _network).PlayAll(_seed).Count;

    /// <summary>
    /// Whether it finds a change of this share of the given size in some quantity, and about the given size in all.
    /// </summary>
    public bool Betters(Dictionary<Quantity, double> sizes, double share, bool atOne = false) =>
        sizes.Any(size => Finds(size.Key, share * size.Value, atOne)) && (sizes.Count == 1 || Matches(sizes, atOne));

    /// <summary>Whether it finds changes of about these sizes.</summary>
    public bool Matches(Dictionary<Quantity, double> sizes, bool atOne = false) => sizes.Count > 0
        && sizes.All(size => double.IsInfinity(size.Value) || Finds(size.Key, AboutEqual * size.Value, atOne));

    // One size costs a fifth of a search.
    private bool Finds(Quantity quantity, double size, bool atOne) => double.IsFinite(size)
        ? TrialsOf(quantity, atOne) is { ArePossible: true } trials && trials.Try(size) is not null
        : double.IsFinite(Smallest(atOne).GetValueOrDefault(quantity, size));

    private Dictionary<Quantity, double> Smallest(bool atOne) => _watched
        .Select(quantity => (Quantity: quantity, Trials: TrialsOf(quantity, atOne)))
        .Where(each => each.Trials.ArePossible)
        .ToDictionary(
            each => each.Quantity,
            each => each.Trials.Smallest(Guess(each.Quantity, atOne))?.Size ?? double.PositiveInfinity);

    private NetworkPlan NetworkOf(Quantity quantity) => _network with { Settings = _network.Settings.For(quantity) };

    private NodeTrials TrialsOf(Quantity quantity, bool atOne)
    {
        NetworkPlan network = NetworkOf(quantity);
        if (!_surveys.TryGetValue(quantity, out Survey? survey))
        {
            Recording readings = _history.Of(Array.IndexOf(Quantities.In(_network.Settings), quantity));
            _surveys[quantity] = survey = Survey.Of(readings, network.Settings);
        }

        ChangeShape shape = ChangeShape.Over(_plan.OverSlots(_history.Slot)) with { AtOne = atOne };
        return new NodeTrials(survey, network, shape, _seed);
    }

    // The rise that takes the sum to its threshold in spite of the allowed slope, were there no noise.
    private double Guess(Quantity quantity, bool atOne)
    {
        NetworkPlan network = NetworkOf(quantity);
        DetectionSettings detection = network.Detection();
        SensorSettings sensor = Scales.SensorOf(network.Settings, network.NameOf(0));
        bool perNode = network.Settings.Switch("threshold-per-node", false);
        double threshold = atOne || detection.Statistic == PageStatistic.Bank
            ? detection.LoneThreshold
            : detection.Threshold / (perNode ? 1 : network.Nodes);
        double sigmas = (threshold / detection.Shift) + (_plan.OverSlots(_history.Slot) * detection.Shift / 2);
        return sigmas * sensor.Sigma / Math.Max(1, sensor.BaselineSlots);
    }
}
