using System.CommandLine;
using RcFirmware.Analysis.Calibration;
using RcFirmware.Analysis.Evaluation;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli;

/// <summary>The flags that describe a model network, for <c>evaluate</c>, <c>simulate</c>, <c>theory</c> and <c>calibrate</c>.</summary>
internal sealed class ModelFlags
{
    private const int DefaultNodes = 10;

    private static readonly string[] PairwiseFlags = ["--exchanges", "--exchange-rate", "--settling"];

    /// <summary>Add these flags last, as for <see cref="SettingsFlags"/>.</summary>
    public ModelFlags(Command command)
    {
        Option[] network = [Nodes, Topology, Exchanges, Loss, Radio, Dtim, DelayMs, DriftPpm, Clocks];
        Array.ForEach([.. network, FalseAlarmSlots, Slots, Trials, Seed], command.Add);
        Settings = new SettingsFlags(
            command, "task", "model", "shift", "sigma-ratio", "direction", "statistic", "rule", "threshold", "error");
    }

    public Option<int?> Nodes { get; } =
        NumberFlag.Whole("--nodes", "The number of nodes (default 10).", 1, Simulation.Topologies.Topology.MaxNodes);

    public Option<string> Topology { get; } =
        new("--topology") { Description = "complete (default), ring:K, line, grid, geometric:R, or an edge-list file." };

    public Option<double?> Exchanges { get; } =
        NumberFlag.Real("--exchanges", "Exchanges per slot in the whole network (default: one for each node).", 0.01, 1e6);

    public Option<double?> Loss { get; } = NumberFlag.Loss();

    public Option<string> Radio { get; } = new Option<string>("--radio")
    {
        Description = "wifi holds broadcasts until the access point's next DTIM, and a board keeps six of a burst "
            + "(default: wifi for a recording, ideal for a model).",
    }.AcceptOnlyFromAmong("wifi", "ideal");

    public Option<int?> Dtim { get; } =
        NumberFlag.Whole("--dtim", "The access point's DTIM period, in beacons of 102.4 ms (default 3).", 1, 255);

    public Option<double?> DelayMs { get; } = NumberFlag.Real("--delay-ms", "A frame's mean delay (default 10).", 0, 1e7);

    public Option<double?> DriftPpm { get; } = NumberFlag.Real("--drift-ppm", "How far a clock's rate may be off (default 100).", 0, 1e5);

    public Option<string> Clocks { get; } =
        new Option<string>("--clocks") { Description = "Drifting by default, but aligned under the thesis's rule." }
            .AcceptOnlyFromAmong("drifting", "aligned");

    public Option<double?> FalseAlarmSlots { get; } =
        NumberFlag.Real("--false-alarm-slots", "Page: the mean slots between false alarms (default 10000).", 10, 1e12);

    public Option<int?> Slots { get; } =
        NumberFlag.Whole("--slots", "The length of a run; for fss, the samples from each node.", 1, 100_000_000);

    public Option<int?> Trials { get; } = NumberFlag.Whole("--trials", "Monte Carlo trials.", 2, 100_000_000);

    public Option<int?> Seed { get; } = NumberFlag.Seed();

    public SettingsFlags Settings { get; }

    /// <summary>The network behind a recording, which is taken to be on Wi-Fi unless the flags say otherwise.</summary>
    public NetworkPlan Plan(ParseResult parsed, SettingsFile settings, int nodes) =>
        Plan(parsed, settings, nodes, usuallyWifi: true);

    /// <summary>The model network that the flags describe. Its topology may be disconnected.</summary>
    public NetworkPlan Plan(ParseResult parsed)
    {
        SettingsFile settings = Settings.Read(parsed).WithDefault("shift", "0.25");
        if (parsed.GetResult("--sigma-ratio") is not null)
        {
            settings = settings.WithDefault("model", "variance");
        }

        if (parsed.GetValue(Slots) is { } slots && new DetectionSettings(settings).Task == NodeTask.Fss)
        {
            settings = settings.WithDefault("samples", slots.ToString(System.Globalization.CultureInfo.InvariantCulture));
        }

        if (parsed.GetValue(FalseAlarmSlots) is not null && parsed.GetResult("--threshold") is not null)
        {
            throw new InputException("Give --false-alarm-slots or --threshold, not both.");
        }

        bool fromFile = File.Exists(parsed.GetValue(Topology));
        return Plan(parsed, settings, parsed.GetValue(Nodes) ?? (fromFile ? 0 : DefaultNodes), usuallyWifi: false);
    }

    /// <summary>The plan with whatever thresholds its task needs and the flags have not given.</summary>
    public NetworkPlan Calibrate(ParseResult parsed, NetworkPlan plan, double? intervalSlots = null, double effort = 1) =>
        Output.WithProgress("Calibrating", progress =>
        {
            var experiment = new Experiment(SeedOf(parsed), progress) { Effort = effort };
            return ModelCalibration.Calibrate(plan, intervalSlots ?? IntervalOf(parsed, plan), experiment.Part(0, 0, 1));
        });

    public int SeedOf(ParseResult parsed) => parsed.GetValue(Seed) ?? 1;

    /// <summary>The interval to calibrate Page's test to, or null where a threshold was given instead.</summary>
    public double? IntervalOf(ParseResult parsed, NetworkPlan plan)
    {
        bool hasThreshold = (plan.Settings.Text("threshold") ?? plan.Settings.Text("lone-threshold")) is not null;
        return parsed.GetValue(FalseAlarmSlots) ?? (hasThreshold ? null : 10_000);
    }

    /// <param name="nodes">0 leaves the number to an edge list.</param>
    private NetworkPlan Plan(ParseResult parsed, SettingsFile settings, int nodes, bool usuallyWifi)
    {
        string shape = parsed.GetValue(Topology) ?? "complete";
        var plan = new NetworkPlan(settings, Simulation.Topologies.Topology.Parse(shape, nodes, SeedOf(parsed)));
        if (parsed.GetValue(Exchanges) is { } exchanges)
        {
            plan = plan.With("exchange-rate", exchanges / plan.Nodes);
        }

        var detection = new DetectionSettings(settings);
        string? idle = PairwiseFlags.FirstOrDefault(flag => parsed.GetResult(flag) is not null);
        if (detection.Rule == SharingRule.Totals && idle is not null)
        {
            Output.Warn($"{idle} has no effect under rule = totals.");
        }

        bool wifi = IsWifi(parsed, usuallyWifi);
        bool thesis = detection is { Rule: SharingRule.Thesis, Statistic: PageStatistic.Sum };
        return plan with
        {
            Loss = parsed.GetValue(Loss) ?? plan.Loss,
            Radio = wifi ? Simulation.Networks.Radio.Wifi : Simulation.Networks.Radio.Ideal,
            DtimBeacons = parsed.GetValue(Dtim) ?? plan.DtimBeacons,
            DelayMs = parsed.GetValue(DelayMs) ?? plan.DelayMs,
            DriftPpm = parsed.GetValue(DriftPpm) ?? plan.DriftPpm,
            Aligned = parsed.GetValue(Clocks) is { } clocks ? clocks == "aligned" : thesis && !wifi,
        };
    }

    private bool IsWifi(ParseResult parsed, bool usually)
    {
        string? radio = parsed.GetValue(Radio);
        bool hasDtim = parsed.GetValue(Dtim) is not null;
        bool aligned = parsed.GetValue(Clocks) == "aligned";
        if (radio == "ideal" && hasDtim)
        {
            throw new InputException("--dtim is for --radio wifi.");
        }

        bool asked = radio == "wifi" || hasDtim;
        if (asked && aligned)
        {
            throw new InputException("--clocks aligned has frames arrive at once, so it cannot go with --radio wifi.");
        }

        return asked || (usually && radio is null && !aligned);
    }
}
