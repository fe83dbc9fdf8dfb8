using System.CommandLine;
using RcFirmware.Analysis.Theory;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli.Commands.Theory;

internal sealed class TheoryCommand : ICommand
{
    private const int DefaultSlots = 1000;
    private const int MostNodesInUnaskedMatrix = 12;

    private readonly Option<int?> groupSize = NumberFlag.Whole(
        "--group-size", "The nodes that average in one exchange (default 2).", 2, GossipSpectrum.MaxNodes);
    private readonly Option<bool> matrix =
        new("--matrix") { Description = $"Print E[W] for more than {MostNodesInUnaskedMatrix} nodes too." };
    private readonly Option<bool> json = Output.JsonFlag();

    public IReadOnlyList<string> Examples { get; } =
    [
        "rcnet theory --nodes 15 --topology ring:2 --exchanges 1",
        "rcnet theory --model variance --sigma-ratio 1.032 --exchanges 5 --false-alarm-slots 10000",
        "rcnet theory --task sprt --shift 0.1 --error 0.01 --exchanges 1 --group-size 4 --trials 10000 --json",
    ];

    public Command Build()
    {
        var command = new Command("theory", "Eigenvalues, bounds and closed forms for a network under the thesis's rule.")
        {
            groupSize, matrix, json,
        };
        var flags = new ModelFlags(command);
        flags.Slots.Description =
            $"The slot at which bounds are given (default {DefaultSlots}); for fss, the samples from each node.";
        flags.Trials.Description = "Also simulate the thesis's rule with the matrix model, this many times.";
        flags.DelayMs.Hidden =
            flags.DriftPpm.Hidden = flags.Clocks.Hidden = flags.Radio.Hidden = flags.Dtim.Hidden = true;
        command.SetAction(parsed => Run(parsed, flags));
        return command;
    }

    private void Run(ParseResult parsed, ModelFlags flags)
    {
        NetworkPlan plan = flags.Plan(parsed);

        // A real node limits how many exchanges it starts, but a formula need not.
        DetectionSettings settings =
            (parsed.GetValue(flags.Exchanges) is null ? plan : plan.With("exchange-rate", 1)).Detection();
        double exchanges = parsed.GetValue(flags.Exchanges) ?? Math.Round(settings.ExchangeRate * plan.Nodes, 9);
        int slots = settings.Task == NodeTask.Fss ? settings.Samples : parsed.GetValue(flags.Slots) ?? DefaultSlots;
        var network = new NetworkTheory(plan, exchanges, parsed.GetValue(groupSize) ?? 2, slots);
        var task = new TaskTheory(settings, network, flags.IntervalOf(parsed, plan));

        var sheet = new Sheet();
        network.Describe(sheet);
        task.Describe(sheet);
        if (parsed.GetValue(flags.Trials) is { } trials)
        {
            new TaskSimulation(task, network.Model with { Trials = trials, Seed = flags.SeedOf(parsed) })
                .Describe(sheet);
        }

        double[][]? mean = parsed.GetValue(matrix) || plan.Nodes <= MostNodesInUnaskedMatrix
            ? network.MeanMatrix()
            : null;
        if (parsed.GetValue(json))
        {
            Output.Json(sheet.Add("meanW", "", mean).ToJson());
            return;
        }

        Output.Table(["Quantity", "Value"], sheet.Rows());
        if (mean is not null)
        {
            Console.WriteLine("E[W] for one slot:");
            Array.ForEach(
                mean, row => Console.WriteLine("  " + string.Join("  ", row.Select(weight => $"{weight:F5}"))));
        }

        Console.WriteLine(
            "This is the thesis's rule with the model's best t(x). "
            + "'rcnet evaluate' measures real nodes under either rule.");
    }
}
