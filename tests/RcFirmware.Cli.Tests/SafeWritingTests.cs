using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

/// <summary>No command destroys a file of the user's.</summary>
public sealed class SafeWritingTests : IDisposable
{
    private const string Simulate = "simulate --nodes 3 --slots 20 --threshold 9";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_recording_beside_the_plot_is_kept_and_a_second_run_adds_no_copy()
    {
        _folder.Write("week.csv", "mine");

        Assert.Contains("kept as week.csv.1.bak", Run($"{Simulate} --plot week.svg").Succeeded().Error);
        Run($"{Simulate} --plot week.svg --seed 2").Succeeded();
        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root, "*.bak"))));
    }

    [Fact]
    public void An_input_is_refused_before_anything_is_written()
    {
        string edges = _folder.Write("site.csv", "1,2\n2,3\n");
        Rcnet.Result result = Run($"{Simulate} --topology site.csv --plot site.svg");

        Assert.Equal((2, true), (result.ExitCode, result.Error.Contains("would overwrite an input")));
        Assert.Equal([edges], Directory.GetFiles(_folder.Root));
    }

    [Fact]
    public void An_edited_calibration_is_kept()
    {
        const string Calibrate = "calibrate --nodes 3 --statistic bank --false-alarm-slots 100";
        Run(Calibrate).Succeeded();
        string edited = File.ReadAllText(_folder.PathOf("network.conf")).Replace("threshold = ", "threshold = 1");
        _folder.Write("network.conf", edited);
        Run(Calibrate).Succeeded();
        Run(Calibrate + "0").Succeeded();

        Assert.Equal(edited, File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root, "*.bak"))));
    }

    private Rcnet.Result Run(string command) => Rcnet.Run(_folder.Root, command.Split(' '));
}
