using System.CommandLine;
using RcFirmware.Analysis.Calibration;
using RcFirmware.Analysis.Plots;
using RcFirmware.Analysis.Tracing;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Files;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli.Commands.Simulate;

internal sealed class SimulateCommand : ICommand
{
    private const int DefaultSlots = 400;
    private const int MostRowsShown = 20;

    // One picture needs only a rough threshold.
    private const double CalibrationEffort = 0.1;

    private readonly Option<int?> _changeAt = NumberFlag.Whole(
        "--change-at", "The slot at which the change comes (default: half-way; past the end for none).", 0, int.MaxValue);
    private readonly Option<int?> _changeSlots = NumberFlag.Whole(
        "--change-slots", "How long the change lasts (default: to the end).", 0, int.MaxValue);
    private readonly Option<int?> _reach = NumberFlag.Whole(
        "--reach", "How many nodes the change reaches (default: all).", 1, NodeSettings.MaxId);
    private readonly Option<string[]> _faults =
        new("--fault") { Description = $"Repeatable: {Fault.Syntax}.", HelpName = "KIND:NODE@SLOT[+SLOTS]" };
    private readonly Option<double?> _duplication = NumberFlag.Real("--duplicate", "The chance that a frame arrives twice.", 0, 1);
    private readonly Option<string> _plot = new("--plot")
    {
        Description = "Where to write the plot, as SVG.",
        HelpName = "FILE",
        DefaultValueFactory = _ => "simulate.svg",
    };

    private readonly Option<string> _csv =
        new("--csv") { Description = "Where to write every point (default: beside the plot).", HelpName = "FILE" };
    private readonly Option<bool> _json = Output.JsonFlag();

    public IReadOnlyList<string> Examples =>
    [
        "rcnet simulate --shift 0.25 --direction up --loss 0.2",
        "rcnet simulate --slots 800 --change-at 600 --fault partition:4@100+150 --fault kill:7@400",
        "rcnet simulate --task sprt --shift 0.1 --topology ring:2 --plot sprt.svg",
    ];

    public Command Build()
    {
        var command = new Command("simulate", "Run real nodes once in virtual time, and plot each one's statistic beside the central one.")
        {
            _changeAt, _changeSlots, _reach, _faults, _duplication, _plot, _csv, _json,
        };
        var model = new ModelFlags(command);
        command.SetAction(parsed => Run(parsed, model));
        return command;
    }

    private void Run(ParseResult parsed, ModelFlags model)
    {
        NetworkPlan plan = ModelCalibration.ForModelSensors(model.Plan(parsed)) with { Duplication = parsed.GetValue(_duplication) ?? 0 };
        DetectionSettings settings = plan.Detection();
        int slots = settings.Task == NodeTask.Fss
            ? 4 * (settings.Samples + settings.MixingSlots + 2)
            : parsed.GetValue(model.Slots) ?? DefaultSlots;
        int usualChangeAt = settings.Task == NodeTask.Estimate && settings.ForgettingSlots == 0 ? 0 : slots / 2;
        var scenario = new Scenario(
            plan,
            slots,
            parsed.GetValue(_changeAt) ?? usualChangeAt,
            parsed.GetValue(_changeSlots) ?? int.MaxValue,
            parsed.GetValue(_reach) ?? plan.Nodes,
            [.. (parsed.GetValue(_faults) ?? []).Select(text => Fault.Parse(text, plan.Nodes))]);
        scenario.RequireFeasible();
        string plot = parsed.GetRequiredValue(_plot);
        string csv = parsed.GetValue(_csv) ?? Path.ChangeExtension(plot, "csv");
        SafeWriter.Check(plot);
        SafeWriter.Check(csv);
        scenario = scenario with { Plan = model.Calibrate(parsed, plan, effort: CalibrationEffort) };

        Trace trace = scenario.Run(model.SeedOf(parsed));
        Chart chart = trace.Draw();
        Output.Write([chart.SvgFile(plot), chart.CsvFile(csv)], reproducibleBy: "simulate");
        Report(scenario, trace, plot, csv, parsed.GetValue(_json));
    }

    private static void Report(Scenario scenario, Trace trace, string plot, string csv, bool json)
    {
        var decisions = trace.Decisions.Select(decision => new
        {
            decision.Round,
            Slot = (int)Math.Ceiling(decision.FiredAt),
            PublishedSlot = (int)Math.Ceiling(decision.DecidedAt),
            Decision = Words.Decision(decision.Outcome),
            Direction = Words.Direction(decision.Outcome),
            Node = scenario.Plan.NameOf(decision.First),
            decision.Statistic,
        }).ToList();
        if (json)
        {
            Output.Json(new
            {
                scenario.Plan.Nodes,
                scenario.Slots,
                scenario.ChangeAt,
                decisions,
                Statistics = trace.FinalStatistics,
                Central = trace.FinalCentral,
                plot,
                csv,
            });
            return;
        }

        string came = scenario.ChangeAt < scenario.Slots ? $"came after slot {scenario.ChangeAt}" : "never came";
        Console.WriteLine($"{scenario.Plan.Nodes} nodes ran {scenario.Slots} slots; the change {came}.");
        if (decisions.Count > 0)
        {
            Output.Table(
                ["Round", "Crossed in slot", "Published in slot", "Decision", "First node", "Statistic"],
                decisions.Take(MostRowsShown).Select(row => new[]
                {
                    $"{row.Round}", $"{row.Slot}", $"{row.PublishedSlot}",
                    $"{row.Decision} {row.Direction}", row.Node, $"{row.Statistic:0.00}",
                }));
        }

        double[] final = [.. trace.FinalStatistics.Where(double.IsFinite).DefaultIfEmpty(double.NaN)];
        Console.WriteLine($"Decisions: {decisions.Count}. At the end the nodes held {final.Min():G4} to {final.Max():G4}, "
            + $"and the centre {trace.FinalCentral:G4}.");
        Console.WriteLine($"Wrote {plot} and {csv}.");
    }
}
