using System.CommandLine;
using RcFirmware.Analysis.Calibration;
using RcFirmware.Analysis.Evaluation;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli.Commands.Evaluate;

internal sealed class EvaluateCommand : ICommand
{
    private const int DefaultEstimateSlots = 1000;

    public IReadOnlyList<string> Examples =>
    [
        "rcnet evaluate --task page --shift 0.25 --direction up --loss 0.2 --false-alarm-slots 10000",
        "rcnet evaluate --rule totals --radio wifi --direction up --loss 0.2 --false-alarm-slots 1000",
        "rcnet evaluate --task sprt --shift 0.1 --error 0.01 --topology ring:2 --json",
        "rcnet evaluate --task estimate --slots 1000 --loss 0.5",
    ];

    public Command Build()
    {
        Option<int?> reach = NumberFlag.Whole("--reach", "Page: how many nodes the change reaches (default: all).", 1, NodeSettings.MaxId);
        Option<double?> effort = NumberFlag.Real(
            "--effort", "Scales the work of calibration (default 1). A quarter doubles its error.", 0.01, 100);
        Option<bool> json = Output.JsonFlag();
        const string Summary = "Measure real nodes by Monte Carlo, beside the central detector, one sensor and the bank.";
        var command = new Command("evaluate", Summary) { reach, effort, json };
        var model = new ModelFlags(command);
        command.SetAction(parsed =>
        {
            EvaluationSheet sheet = Evaluate(parsed, model, parsed.GetValue(reach), parsed.GetValue(effort) ?? 1);
            if (parsed.GetValue(json))
            {
                Output.Json(sheet.ToJson());
            }
            else
            {
                sheet.Print();
            }
        });
        return command;
    }

    private static EvaluationSheet Evaluate(ParseResult parsed, ModelFlags model, int? reach, double effort)
    {
        NetworkPlan asked = ModelCalibration.ForModelSensors(model.Plan(parsed));
        int seed = model.SeedOf(parsed);
        int? trials = parsed.GetValue(model.Trials);
        int slots = parsed.GetValue(model.Slots) ?? DefaultEstimateSlots;
        var page = new PageEvaluation(asked, model.IntervalOf(parsed, asked), reach ?? asked.Nodes, trials);
        NodeTask task = asked.Detection().Task;
        if (page.Reach > asked.Nodes)
        {
            throw new InputException($"--reach is {reach}, but there are only {asked.Nodes} nodes.");
        }

        if (task == NodeTask.Page)
        {
            page.RequireFeasible();
        }

        // Calibration and measurement draw on separate random streams.
        NetworkPlan plan = model.Calibrate(parsed, asked, effort: effort);
        var sheet = new EvaluationSheet(plan, seed, Traffic.Measure(plan, seed));
        return Output.WithProgress("Measuring", progress =>
        {
            Experiment experiment = new Experiment(seed, progress).Part(1, 0, 1);
            return task switch
            {
                NodeTask.Page => sheet.With((page with { Plan = plan }).Run(experiment)),
                NodeTask.Estimate => sheet.With(EstimateEvaluation.Run(plan, slots, trials, experiment)),
                _ => sheet.With(TestEvaluation.Run(plan, trials, experiment)),
            };
        });
    }
}
