using System.Text.Json;
using System.Xml.Linq;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

/// <summary><c>evaluate</c>, <c>simulate</c> and <c>calibrate</c> on a model, as scripts call them.</summary>
public sealed class ModelCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--task page --nodes 4 --shift 0.5 --threshold 4", "network central single bank", "falseAlarmSlots delaySlots publishedDelaySlots")]
    [InlineData("--rule totals --radio wifi --nodes 4 --shift 0.5 --threshold 4", "network central", "delaySlots publishedDelaySlots")]
    [InlineData("--task sprt --rule thesis --model mixture --shift 1", "network central", "errorRate meanSlots")]
    [InlineData("--task fss --slots 10 --topology ring:2", "network central", "falseAlarmRate detectionRate")]
    [InlineData("--task estimate --slots 50 --topology grid", "network central", "mse")]
    public void Evaluate_gives_each_figure_inside_its_interval(string flags, string detectors, string fields)
    {
        JsonElement json = Run($"evaluate {flags} --loss 0.2 --trials 64 --effort 0.05 --json").Json();

        foreach (JsonElement detector in detectors.Split(' ').Select(name => json.GetProperty(name)))
        {
            foreach (string field in fields.Split(' '))
            {
                JsonElement interval = detector.GetProperty(field + "Ci95");
                Assert.InRange(detector.GetProperty(field).GetDouble(), interval[0].GetDouble(), interval[1].GetDouble());
            }
        }

        Assert.InRange(json.GetProperty("network").GetProperty("framesPerSlot").GetDouble(), 4, 45);
    }

    [Fact]
    public void A_seed_gives_one_result_on_any_number_of_cores()
    {
        string[] arguments = "evaluate --nodes 3 --shift 1 --settling 0.4 --false-alarm-slots 50 --trials 50 --loss 0.1 --json".Split(' ');
        string Output(string cores, string seed) =>
            Rcnet.Run(_folder.Root, new Dictionary<string, string> { ["DOTNET_PROCESSOR_COUNT"] = cores }, [.. arguments, "--seed", seed]).Succeeded().Output;

        string once = Output("1", "5");
        Assert.Equal(once, Output("4", "5"));
        Assert.NotEqual(once, Output("4", "6").Replace("\"seed\": 6", "\"seed\": 5", StringComparison.Ordinal));
    }

    [Fact]
    public void Simulate_finds_the_change_through_faults_and_writes_every_nodes_statistic()
    {
        JsonElement json = Run("simulate --threshold 12 --shift 0.5 --loss 0.2 --duplicate 0.1 --fault kill:3@50 --fault partition:5@20+100 --fault stuck:1@10 --json").Json();

        JsonElement alarm = Assert.Single(json.GetProperty("decisions").EnumerateArray());
        Assert.InRange(alarm.GetProperty("slot").GetInt32(), 201, 250);
        Assert.Equal(JsonValueKind.Null, json.GetProperty("statistics")[2].ValueKind);
        Assert.Contains("central", XDocument.Load(_folder.PathOf("simulate.svg")).Root.Value, StringComparison.Ordinal);
        Assert.Equal(400, File.ReadLines(_folder.PathOf("simulate.csv")).Count(line => line.StartsWith("Statistic,10,", StringComparison.Ordinal)));
    }

    [Fact]
    public void Settings_calibrated_on_a_model_keep_their_interval_in_evaluate()
    {
        string report = Run("calibrate --nodes 4 --shift 0.5 --settling 0.2 --direction up --loss 0.2 --slot 2s --false-alarm-every 10min --out model.conf")
            .Succeeded().Output;
        Assert.Contains("clearly sooner under rule = totals", report, StringComparison.Ordinal);

        JsonElement network = Run("evaluate --config model.conf --nodes 4 --loss 0.2 --trials 800 --seed 9 --json").Json().GetProperty("network");

        // 800 alarms measure to 3.5%, and calibration saw twice as many.
        Assert.Equal(300, network.GetProperty("falseAlarmSlots").GetDouble(), tolerance: 4 * 0.043 * 300);
    }

    [SkippableFact]
    public void Settings_calibrated_on_a_model_keep_a_password_private()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no Unix permissions.");
        _folder.Write("site.conf", "threshold = 9\nbroker-password = secret");

        Run("calibrate --config site.conf --task fss --out model.conf").Succeeded();

        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, OperatingSystem.IsWindows() ? default : File.GetUnixFileMode(_folder.PathOf("model.conf")));
    }

    [Theory]
    [InlineData("evaluate --loss 1.5", "--loss must be a number from 0 to 0.95")]
    [InlineData("evaluate --los=0.2 --pasword secret", "rcnet: Unknown flag '--los'. See")]
    [InlineData("evaluate --nodes 300", "at most 255")]
    [InlineData("evaluate --nodes 65 --rule totals", "at most 64 nodes")]
    [InlineData("evaluate --radio wifi --clocks aligned", "cannot go with --radio wifi")]
    [InlineData("evaluate --radio ideal --dtim 2", "--dtim is for --radio wifi")]
    [InlineData("evaluate --task cusum", "task must be one of")]
    [InlineData("evaluate --trials 100000000", "the limit is")]
    [InlineData("evaluate --threshold 5 --false-alarm-slots 100", "not both")]
    [InlineData("evaluate --nodes 40 --topology geometric:0.01", "disconnected")]
    [InlineData("evaluate --config absent.conf", "absent.conf")]
    [InlineData("simulate --fault kill:11@5", "not among 1 to 10")]
    [InlineData("simulate --fault explode", "is not a fault")]
    [InlineData("simulate --slots 99999999", "limited to")]
    public async Task Bad_input_exits_with_2_and_names_the_cause(string command, string cause)
    {
        Rcnet.Result result = await Rcnet.AskAsync(command.Split(' '));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Bad_input_leaves_standard_output_empty()
    {
        Rcnet.Result result = Run("evaluate --json --nodes 40 --topology geometric:0.01");

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
    }

    [Fact]
    public async Task Every_commands_help_has_an_example()
    {
        foreach (string command in CommandTree.Build().Subcommands.Select(command => command.Name))
        {
            Rcnet.Result help = await Rcnet.AskAsync(command, "--help");
            Assert.Contains($"rcnet {command}", help.Succeeded().Output.Split("Examples:")[1], StringComparison.Ordinal);
        }
    }

    private Rcnet.Result Run(string command) => Rcnet.Run(_folder.Root, command.Split(' '));
}
