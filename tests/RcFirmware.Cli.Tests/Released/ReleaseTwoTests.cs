using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Live;
using RcFirmware.Live.Boards;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests.Released;

/// <summary>
/// What release 0.2 wrote for a site of two boards that was surveyed, calibrated and then sent revision 2 over
/// the air. The samples can never be changed. Their readings, key and password are invented.
/// </summary>
public sealed class ReleaseTwoTests : ISensor, IDisposable
{
    private readonly ScratchFolder _folder = new();

    public ReleaseTwoTests()
    {
        string samples = Path.Combine(Checkout.Root, "tests", "RcFirmware.Cli.Tests", "Released", "0.2");
        foreach (string file in Directory.GetFiles(samples, "*", SearchOption.AllDirectories))
        {
            string copy = _folder.PathOf(Path.GetRelativePath(samples, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("network.conf")]
    [InlineData("boards/hall.conf")]
    public void A_calibration_reads_as_it_did(string file) =>
        AssertCalibrated(new NodeSettings(Load(file).With("node-name", "hall").With("node-id", "1").With("key", "none")));

    [Fact]
    public void A_node_starts_on_the_revision_that_it_had_stored_with_no_new_trial()
    {
        using var run = NodeRun.Start(Load("hall-as-deployed.conf"), _folder.PathOf("state"), this, link: null);

        Assert.Equal((2, false), (run.Settings.Revision, run.Settings.Survey));
        Assert.False(run.Remote.Fail("it has proved itself"));
        AssertCalibrated(run.Settings.Node);
    }

    [Fact]
    public void The_folder_keeps_its_history_and_gives_a_board_the_very_same_message()
    {
        var site = new BoardSite(_folder.PathOf("boards"));
        using var edit = new SiteEdit(_folder.PathOf("boards"));

        Assert.Equal([(1, true), (2, false)], site.History().Select(revision => (revision.Number, revision.Survey)));
        Assert.Equal(
            File.ReadAllBytes(_folder.PathOf("message-as-sent.txt")),
            SignedSettings.For(new NodeSettings(Load("boards/hall.conf")), edit.Settings));
    }

    [Fact]
    public void Provisioning_again_changes_no_board_s_settings()
    {
        string[] Lines(string board) => [.. File.ReadLines(_folder.PathOf($"boards/{board}.conf")).Where(line => !line.StartsWith('#')).Order()];
        string[][] before = [Lines("hall"), Lines("attic")];

        Rcnet.Run(_folder.Root, "provision").Succeeded();

        Assert.Equal(before, [Lines("hall"), Lines("attic")]);
    }

    [Fact]
    public void Every_key_of_that_release_is_of_level_one_and_no_later_key_is()
    {
        Assert.All(Load("boards/provision.conf").ToArray(), setting => Assert.Equal(1, SettingKeys.LevelOf(setting.Key)));
        Assert.Equal(64, SettingKeys.All().Count(key => SettingKeys.LevelOf(key) == 1));
        Assert.Equal(2, SettingKeys.LevelOf("rise-factor"));
    }

    double ISensor.Read() => double.NaN;

    private static void AssertCalibrated(NodeSettings node)
    {
        Assert.Equal((4000, PageStatistic.Hybrid), (node.Detection.SlotMs, node.Detection.Statistic));
        Assert.Equal([(6.44, 7.59), (6.55, 8.24)], node.Detection.ByQuantity.Select(each => (each.Threshold, each.LoneThreshold)));
        Assert.Equal(
            [(Quantity.Temperature, 0.0201633, 32, 512), (Quantity.Humidity, 0.101738, 32, 0)],
            node.Sensors.Select(each => (each.Quantity, each.Sigma, each.BaselineSlots, each.DriftSlots)));
    }

    private SettingsFile Load(string file) => SettingsText.Load(_folder.PathOf(file));
}
