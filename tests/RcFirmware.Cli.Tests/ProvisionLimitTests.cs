using RcFirmware.Core.Settings;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class ProvisionLimitTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_board_keeps_the_common_limits_beside_its_own_and_an_exempt_one_gets_no_key()
    {
        Provision(
            "threshold = 7\nalarm-above = temperature:30\nalarm-above.cellar = humidity:80\nalarm-above.porch = none");

        Assert.Equal([30, 80], LimitsOf("cellar"));
        Assert.DoesNotContain("alarm-above", File.ReadAllText(_folder.PathOf("boards/porch.conf")));
    }

    [Theory]
    [InlineData("alarm-above.cellar = humidity:80")]
    [InlineData("alarm-above = humidity:80\nalarm-above.porch = none")]
    public void With_no_calibration_a_board_may_only_raise_anothers_alarm(string limits)
    {
        Provision(limits);

        Assert.Equal([80], LimitsOf("cellar"));
        Assert.Empty(LimitsOf("porch"));
    }

    private void Provision(string settings)
    {
        _folder.Write("site.conf", $"quantity = temperature,humidity\n{settings}");
        Rcnet.Run(_folder.Root, "provision", "cellar", "porch", "--config", "site.conf").Succeeded();
    }

    private double[] LimitsOf(string board)
    {
        var file = SettingsFile.Parse(File.ReadAllText(_folder.PathOf($"boards/{board}.conf")), board);
        return [.. new StationSettings(file).Node.Limits.Select(limit => limit.Value)];
    }
}
