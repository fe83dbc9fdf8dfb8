using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;
using static RcFirmware.Benchmarks.Figures.Markdown;

namespace RcFirmware.Benchmarks.Figures;

/// <summary>Real nodes on model sensors, against a central detector.</summary>
internal static class ModelFigures
{
    private const string Usual = "--shift 0.25 --loss 0.2";
    private const string Totals = $"--rule totals {Usual}";
    private const string TinyInterval = "--false-alarm-slots 100";
    private const string Ring = "--topology ring:2";
    private const string Thirty = "--nodes 30 --topology geometric:0.35";

    private static readonly string[] PageRows =
    [
        Usual,
        $"{Usual} --radio wifi",
        "--shift 0.25 --loss 0.5",
        $"{Usual} {Ring}",
        $"{Usual} {Thirty}",
        "--shift 1 --loss 0.2",
        "--shift 1 --loss 0.2 --exchange-rate 8 --false-alarm-slots 2000",
        "--sigma-ratio 1.032 --loss 0.2",
        $"--statistic hybrid {Usual}",
        $"--statistic hybrid {Usual} --reach 1",
        "--rule thesis --shift 0.25 --exchanges 5",
        Totals,
        "--rule totals --shift 1 --loss 0.2",
        $"{Totals} {Thirty}",
    ];

    public static async Task RulesAsync(FigureOptions options)
    {
        string common = $"--direction up {Work(options)}";
        Paragraph($"Each row is `rcnet evaluate {common}` with its flags. Delays are in slots.");
        Heading(
            "Flags", "Slots between false alarms", "Delay, and central's", "Until published", "An ideal bank's",
            "Frames a slot", "Bytes a slot");
        Dictionary<string, Evaluation> results = [];
        foreach (string flags in PageRows)
        {
            string interval = options.Size == FigureSize.Tiny && !flags.Contains("--false") ? TinyInterval : "";
            Evaluation result = results[flags] = await Evaluation.RunAsync($"{common} {flags} {interval}");
            Row(
                $"`{flags}`",
                result.WithInterval("falseAlarmSlots"),
                result.BesideCentral("delaySlots"),
                result.Cell("publishedDelaySlots"),
                Number(result.Of("delaySlots", "bank")),
                result.Cell("framesPerSlot"),
                result.Cell("bytesPerSlot"));
        }

        EndTable();
        await OtherLossesAsync(common, results[Usual], results[Totals]);
        LargeNetworks(options);
    }

    public static async Task TasksAsync(FigureOptions options)
    {
        int rounds = options.BySize(100, 10_000, 40_000);
        string effort = Effort(options);
        Paragraph("Each cell is `rcnet evaluate --loss 0.2` with the flags of its row and its column.");
        Heading("", "Ten, all in range", $"`{Ring}`", $"`{Thirty}`");

        Evaluation[] sequential = await TaskRowAsync($"--task sprt --shift 0.1 --trials {rounds} {effort}");
        Row(["Errors, for 1% asked", .. sequential.Select(each => each.WithInterval("errorRate", 100, "%"))]);
        Row(["Slots, and central's", .. sequential.Select(each => each.BesideCentral("meanSlots"))]);

        Evaluation[] fixedSize = await TaskRowAsync($"--task fss --shift 0.1 --slots 100 --trials {rounds}");
        Row(["False alarms, for 1% asked", .. fixedSize.Select(each => each.WithInterval("falseAlarmRate", 100, "%"))]);
        Row(["Detected, and central's", .. fixedSize.Select(each => each.BesideCentral("detectionRate"))]);

        Evaluation[] estimate = await TaskRowAsync($"--task estimate --slots 1000 --trials {rounds / 25}");
        Row(["Mean-square error, over central's", .. estimate.Select(each => $"**{each.OverCentral("mse"):0.000}**")]);
        EndTable();
    }

    /// <summary>Calibration extrapolates so far. The row checks it by brute force.</summary>
    public static async Task MonthAsync(FigureOptions options)
    {
        int slots = options.BySize(2000, 30 * 86_400, 30 * 86_400);
        string flags = $"--direction up {Usual} --false-alarm-slots {slots} --trials {options.BySize(16, 16, 128)} "
            + $"--effort {options.BySize(0.01, 1, 1)}";
        Evaluation result = await Evaluation.RunAsync(flags);
        Heading("`rcnet evaluate`", "Slots between false alarms", "Delay, and central's");
        Row($"`{flags}`", result.WithInterval("falseAlarmSlots"), result.BesideCentral("delaySlots"));
        EndTable();
    }

    private static string Effort(FigureOptions options) => $"--effort {options.BySize(0.01, 0.15, 1)}";

    private static string Work(FigureOptions options) => $"--trials {options.BySize(16, 100, 1000)} {Effort(options)}";

    private static async Task<Evaluation[]> TaskRowAsync(string flags)
    {
        Row($"**`{flags}`**", "", "", "");
        List<Evaluation> results = [];
        foreach (string network in (string[])["", Ring, Thirty])
        {
            results.Add(await Evaluation.RunAsync($"--loss 0.2 {flags} {network}"));
        }

        return [.. results];
    }

    private static async Task OtherLossesAsync(string common, Evaluation settled, Evaluation totals)
    {
        string forSettled = $"--threshold {settled.Of("threshold")} --settling {settled.Of("settling")}";
        string forTotals = $"--rule totals --threshold {totals.Of("threshold")}";
        string[] rows =
        [
            $"{forSettled} --loss 0",
            $"{forTotals} --loss 0",
            $"{forTotals} --loss 0.5",
            $"{forTotals} --loss 0.2 --radio wifi",
        ];
        Paragraph("These keep the thresholds that were calibrated for `--shift 0.25` at 20% loss.");
        Heading("Flags", "Slots between false alarms", "Until published", "Bytes a slot");
        foreach (string flags in rows)
        {
            Evaluation result = await Evaluation.RunAsync($"{common} --shift 0.25 {flags}");
            Row(
                $"`{flags}`",
                result.WithInterval("falseAlarmSlots"),
                result.Cell("publishedDelaySlots"),
                result.Cell("bytesPerSlot"));
        }

        EndTable();
    }

    private static void LargeNetworks(FigureOptions options)
    {
        int runs = options.BySize(1, 5, 20);
        Paragraph($"Slots from crossing to publishing, with running totals over Wi-Fi. Each is a mean of {runs} runs.");
        Heading("Nodes", "1 s slots", "30 s slots");
        foreach (int nodes in options.BySize<int[]>([8], [32, 64], [32, 64]))
        {
            string Mean(string slot) => Number(Enumerable.Range(1, runs).Average(seed => ToAgree(nodes, slot, seed)));
            Row($"{nodes}", Mean("1s"), Mean("30s"));
        }

        EndTable();
    }

    private static double ToAgree(int nodes, string slot, int seed)
    {
        const int MostSlots = 1000;
        string settings = $"rule = totals\nmean = 0\ndirection = up\nshift = 0.25\nthreshold = 20\nslot = {slot}";
        var plan = new NetworkPlan(SettingsFile.Parse(settings, "figures"), Topology.Parse("complete", nodes, seed))
        {
            Loss = 0.2,
            Radio = Radio.Wifi,
        };
        SimulatedNetwork network = new SimulatedNetwork(plan, seed).Form();
        var model = new ModelSensor(network.Detection, seed);
        for (int step = 0; step < MostSlots && network.Decisions.Count == 0; step++)
        {
            network.Step((_, _) => model.Draw(changed: true));
        }

        return network.Decisions is [var first, ..] ? first.DecidedAt - first.FiredAt : double.NaN;
    }
}
