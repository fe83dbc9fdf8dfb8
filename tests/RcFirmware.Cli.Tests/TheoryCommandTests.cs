using System.Text.Json;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class TheoryCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Lambda_is_for_a_slot_with_one_exchange_a_node_unless_told_otherwise()
    {
        var usual = Json("--nodes 15");
        var ring = Json("--nodes 15 --topology ring:2 --exchanges 1 --task estimate --matrix");

        Assert.Equal(15, Number(usual, "exchanges"));
        Assert.Equal(13.0 / 14, Number(usual, "lambdaUPerExchange"), 1e-12);
        Assert.Equal(Math.Pow(13.0 / 14, 15), Number(usual, "lambdaU"), 1e-12);
        Assert.Equal(0.98609, Number(ring, "lambdaU"), 5e-6);
        Assert.Equal(0.89724, Number(ring, "lambdaL"), 5e-6);
        Assert.Equal(1.0 / 60, ring.GetProperty("meanW")[0][14].GetDouble(), 1e-12);
    }

    [Fact]
    public void The_thesis_example_gives_its_formulas_and_the_exact_run_lengths()
    {
        var result = Json("--sigma-ratio 1.032 --exchanges 5 --false-alarm-slots 10000");

        Assert.Equal(4.6328, Number(result, "page.formulas.threshold"), 5e-5);
        Assert.Equal(1245.8, Number(result, "page.formulas.bankDelaySlots"), 0.05);
        Assert.Equal(10_000, Number(result, "page.central.falseAlarmSlots"), 0.1);
        Assert.Equal(10, Number(result, "energy.consensus"), 1e-9);
    }

    [Fact]
    public void One_node_is_a_plain_cusum_chart() =>
        Assert.Contains("335.368", Rcnet.Run(folder.Root, "theory --nodes 1 --shift 1 --direction up --threshold 4".Split(' ')).Succeeded().Output);

    [Theory]
    [InlineData("--task fss --shift 0.1 --slots 100", "fss.nodeDetectionRate", "detectionRate")]
    [InlineData("--task estimate --model mixture --slots 50 --group-size 10", "estimate.centralMse", "mse")]
    [InlineData("--nodes 2 --shift 0.5 --false-alarm-slots 200", "page.central.falseAlarmSlots", "falseAlarmSlots")]
    public void Trials_add_a_simulation_that_meets_the_closed_form(string flags, string closedForm, string simulated)
    {
        var result = Json($"{flags} --trials 4000");
        var interval = result.GetProperty("simulated").GetProperty($"{simulated}Ci95");

        Assert.Equal(Number(result, closedForm), Number(result, $"simulated.{simulated}"), interval[1].GetDouble() - interval[0].GetDouble());
    }

    [Theory]
    [InlineData("--topology split.txt", "disconnected")]
    [InlineData("--nodes 5000 --topology line", "at most 1,000 nodes")]
    [InlineData("--nodes 3 --group-size 4", "2 to 3 nodes")]
    [InlineData("--false-alarm-slots 1e11 --trials 1000", "the limit is 1e11")]
    public void Bad_input_is_named(string flags, string message)
    {
        folder.Write("split.txt", "a b\nc d");

        var result = Rcnet.Run(folder.Root, ["theory", .. flags.Split(' ')]);

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(message, result.Error);
    }

    private static double Number(JsonElement root, string path) => path.Split('.').Aggregate(root, (element, key) => element.GetProperty(key)).GetDouble();

    private JsonElement Json(string flags) => Rcnet.Run(folder.Root, ["theory", "--json", .. flags.Split(' ')]).Json();
}
