using System.CommandLine;
using RcFirmware.Analysis.Learning;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli.Commands.Replaying;

internal sealed class ReplayCommand : ICommand
{
    private readonly Command _command = new("replay", "Run a recording through real nodes; list and plot the alarms.");
    private readonly Option<bool> _compare = new("--compare")
    {
        Description = "Show the sum, the bank, the hybrid and each lone sensor, "
            + "all at the calibrated false-alarm rate.",
    };
    private readonly Option<string> _plot = new("--plot")
    {
        HelpName = "FILE",
        Description = "The SVG to draw, or none (default: replay.svg; none with --json).",
    };
    private readonly Option<bool> _json = Output.JsonFlag();
    private readonly GoalFlags _goal;
    private readonly LearningFlags _learning;
    private readonly RecordingFlags _recording;
    private readonly ModelFlags _model;

    public ReplayCommand()
    {
        Array.ForEach<Option>([_compare, _plot, _json], _command.Add);
        _goal = new GoalFlags(_command);
        _learning = new LearningFlags(_command, "Show what the monitor's --learn would have done.");
        _recording = new RecordingFlags(_command, ArgumentArity.OneOrMore);
        _model = new ModelFlags(_command);
        _model.Settings.WithLimits();
        Array.ForEach<Option>(
            [_model.Nodes, _model.FalseAlarmSlots, _model.Slots, _model.Trials], flag => _command.Options.Remove(flag));
        _command.Options.Where(flag => flag.Name is "--task" or "--model" or "--sigma-ratio" or "--error")
            .ToList()
            .ForEach(flag => flag.Hidden = true);
    }

    public IReadOnlyList<string> Examples =>
    [
        "rcnet replay week.csv --smallest-change 1 --over 30min",
        "rcnet replay year.csv --smallest-change 1 --over 30min --learn --false-alarm-every 7d",
        "rcnet replay week.csv --config network.conf --loss 0.2",
        "rcnet replay log.csv --columns hall,loft --config network.conf --compare --plot log.svg",
    ];

    public Command Build()
    {
        _command.SetAction(Run);
        return _command;
    }

    private static void RequireDetector(SettingsFile settings, bool needsThreshold)
    {
        var detection = new DetectionSettings(settings);
        if (detection.Task != NodeTask.Page)
        {
            throw settings.Error("task", "must be page: replay looks for changes");
        }

        bool isSum = detection.Statistic == PageStatistic.Sum;
        double highest = detection.ByQuantity.Max(each => isSum ? each.Threshold : each.LoneThreshold);
        if (needsThreshold && highest >= DetectionSettings.NoThreshold)
        {
            throw new InputException(
                "The settings have no threshold. Say what matters, as in --smallest-change 1 --over 30min. "
                + "Or make settings with rcnet calibrate, and give the file as --config.");
        }
    }

    // Nodes take the settings' spelling of their names, so that a header in another case still finds its sigma.
    private static string[] NodeNames(
        Recording recording, SettingsFile settings, SettingsBasis? basis, List<string> warnings)
    {
        string[] calibrated =
        [
            .. settings.ToArray()
                .Where(setting => setting.Key == "sigma")
                .Select(setting => setting.Node)
                .OfType<string>()
                .Union(basis?.Nodes ?? []),
        ];
        string[] names = [.. recording.Nodes];
        foreach (string name in calibrated)
        {
            if (Names.Matches(recording.Nodes, name) is [int node] && !calibrated.Contains(names[node]))
            {
                names[node] = name;
            }
        }

        string[] unknown = [.. names.Except(calibrated)];
        if (unknown.Length > 0 && settings.Text("sigma") is null && FittedKeys.HasThreshold(settings))
        {
            throw new InputException(
                $"The settings have no sigma for {Names.List(unknown)}. Calibrate with these nodes, "
                + "or choose others with --columns.");
        }

        if (calibrated.Length > 0 && !names.ToHashSet().SetEquals(calibrated))
        {
            warnings.Add($"The settings were calibrated for {Names.List(calibrated)}, "
                + $"but the recording has {Names.List(names)}. "
                + (calibrated.Except(names).Any()
                    ? "The false-alarm rate may differ."
                    : $"For the calibrated false-alarm rate, give --columns {string.Join(',', calibrated)}."));
        }

        return names;
    }

    private static IEnumerable<string> LimitWarnings(SettingsFile settings, string[] nodes, bool learns)
    {
        IEnumerable<string?> named = settings.ToArray().Where(each => Limit.IsKey(each.Key)).Select(each => each.Node);
        foreach (string name in named.OfType<string>().Except(nodes))
        {
            yield return $"The limit of '{name}' is not checked: the recording has {Names.List(nodes)}.";
        }

        if (!learns && !FittedKeys.HasThreshold(settings))
        {
            yield return "Only limits raise alarms. To find changes too, add --smallest-change or --config.";
        }
    }

    private Thresholds[]? ComparedThresholds(ParseResult parsed, SettingsFile settings, bool learns) =>
        _model.Settings.Path(parsed) switch
        {
            _ when !parsed.GetValue(_compare) => null,
            _ when learns => throw new InputException("--compare cannot go with --learn, which changes the settings."),
            null => throw new InputException("--compare needs --config."),
            string config => ComparisonNotes.Read(config, settings),
        };

    private void Run(ParseResult parsed)
    {
        string? config = _model.Settings.Path(parsed);
        string plot = parsed.GetValue(_plot) ?? (parsed.GetValue(_json) ? RecordingOptions.None : "replay.svg");
        if (plot != RecordingOptions.None)
        {
            _recording.CheckOutput(parsed, plot, config, parsed.GetValue(_model.Topology));
        }

        if (Path.HasExtension(plot) && !plot.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{_plot.Name} draws an SVG, so '{plot}' must end in .svg.");
        }

        TimeSpan? learnFor = _learning.Interval(parsed);
        SettingsFile given = _model.Settings.Read(parsed);

        // Learning starts from a calibration if there is one, and a goal then only guides it.
        Goal? start = learnFor is not null && FittedKeys.HasThreshold(given) ? null : _goal.ReadAlone(parsed, given);
        given = start is null ? given : GoalSettings.WithQuantities(start, FittedKeys.Without(given));
        SettingsFile settings = QuantityChoice.ToReplay(given, _recording.ValueColumns(parsed));
        RequireDetector(settings, needsThreshold: start is null && learnFor is null && !Limit.AnyIn(settings));
        Thresholds[]? thresholds = ComparedThresholds(parsed, settings, learnFor is not null);

        Recording recording = _recording.Read(parsed, settings);
        List<string> warnings = [.. recording.Warnings];
        settings = settings.WithDefault("slot", $"{recording.Slot.TotalSeconds}s");
        settings = start is null ? settings : GoalSettings.For(start, settings, recording.Nodes.Count);
        SettingsBasis? basis = start is null ? _model.Settings.Basis(parsed) : null;
        string[] nodes = NodeNames(recording, settings, basis, warnings);
        warnings.AddRange(LimitWarnings(settings, nodes, learnFor is not null));
        if (basis?.Mismatch(settings) is { } mismatch)
        {
            warnings.Add(mismatch);
        }

        warnings.ForEach(Output.Warn);
        if (start is not null && learnFor is null)
        {
            Console.Error.WriteLine(GoalFlags.Promise(start));
        }

        NetworkPlan plan = RecordingFlags.Plan(parsed, _model, settings, nodes);
        int seed = _model.SeedOf(parsed);
        ReplayLearning? learning = learnFor is { } every
            ? new(recording, plan, basis, new LearningPlan(every, _goal.Read(parsed) ?? basis?.Goal), seed)
            : null;
        Replay replay = Output.WithProgress(
            "Replaying",
            progress => new Replay(recording, plan, seed, progress, learning is null ? null : learning.AfterSlot));
        Comparison? comparison = thresholds is null ? null : new Comparison(replay, thresholds, seed);
        LearningReport? learnt = learning is null ? null : new LearningReport(recording, learning);
        new ReplayReport(recording, replay, comparison, learnt).Print(parsed.GetValue(_json), warnings);
        if (plot != RecordingOptions.None)
        {
            string[] files = _recording.Files(parsed);
            string title = $"{Path.GetFileName(files[0])}{(files.Length > 1 ? $" and {files.Length - 1} more" : "")}: "
                + $"{replay.Alarms.Count} alarm{(replay.Alarms.Count == 1 ? "" : "s")}";
            Output.Write([ReplayChart.Of(replay, comparison, title).SvgFile(plot)], reproducibleBy: "replay");
            (parsed.GetValue(_json) ? Console.Error : Console.Out).WriteLine($"Wrote {plot}.");
        }
    }
}
