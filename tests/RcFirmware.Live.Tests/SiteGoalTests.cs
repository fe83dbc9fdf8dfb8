using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;
using RcFirmware.Live.Bridge;
using RcFirmware.Testing;

namespace RcFirmware.Live.Tests;

public sealed class SiteGoalTests : IDisposable
{
    private static readonly Goal Degree = new("1", TimeSpan.FromMinutes(30));

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_bridge_keeps_what_was_learnt_until_it_is_given_another_goal()
    {
        string root = _folder.PathOf("site");
        BridgeSite Start(Goal goal) => new(Parse("broker = 127.0.0.1"), [Quantity.Temperature], root, goal);
        Start(Degree).Add(["hall"]);
        var site = new BoardSite(root);
        Assert.Equal((SettingsOrigin.Goal, "10s"), (site.Read().Basis.Origin, site.Read().Settings.Text("slot")));

        site.Apply(Parse("threshold = 7"), "learnt");
        Assert.Equal(7, Start(Degree).Sample.Node.Detection.Threshold);
        Assert.Null(site.Read().Settings.Text("threshold-per-node"));

        Assert.Equal(1000, Start(Degree with { Over = TimeSpan.FromMinutes(1) }).Sample.Node.Detection.SlotMs);
        Assert.Equal("For a change of 1 over 60 s, with no survey", site.History()[^1].Note);
    }

    [Fact]
    public void A_running_bridge_does_not_make_a_lost_folder_again()
    {
        string root = _folder.PathOf("site");
        var site = new BridgeSite(Parse("broker = 127.0.0.1"), [Quantity.Temperature], root, Degree);
        Directory.Delete(root, recursive: true);

        Assert.Contains("has gone", Assert.Throws<IOException>(() => site.Add(["hall"])).Message);
        Assert.False(Directory.Exists(root));
        Assert.NotNull(site.Of("hall"));
    }

    [Fact]
    public void A_quantity_with_a_limit_and_no_stated_change_is_read_and_has_no_threshold()
    {
        var site = new BridgeSite(
            Parse("broker = 127.0.0.1\nalarm-above = humidity:70"),
            [Quantity.Humidity, Quantity.Pressure, Quantity.Temperature],
            folder: null,
            Degree with { SmallestChange = "temperature:1" });

        Assert.Equal([Quantity.Temperature, Quantity.Humidity], site.Detected);
        Assert.Equal([true, false], site.Sample.Node.Detection.ByQuantity.Select(each => each.Threshold < DetectionSettings.NoThreshold));
    }

    [Fact]
    public void Old_firmware_is_spared_the_newer_keys_of_a_calibration_but_never_a_limit()
    {
        SettingsFile settings = KnownKeys.Within(KnownKeys.FirstLevel, Parse("threshold = 7\nrise-factor = 0.5\nalarm-above = 30"));

        Assert.Equal(["threshold", "alarm-above"], settings.ToArray().Select(setting => setting.Key));
        Assert.Equal(["alarm-above"], KnownKeys.Beyond(KnownKeys.FirstLevel, settings));
    }

    [Theory]
    [InlineData("threshold = 9\nalarm-above = temperature:30", null)]
    [InlineData("survey = on", "detection stops")]
    [InlineData("threshold = 7\ndirection = humidity:up\nalarm-above = temperature:35", "for a fall in humidity.")]
    [InlineData("threshold = 7\nalarm-above = none", "for passing the upper limit of temperature.")]
    public void A_change_of_settings_says_what_would_no_longer_raise_an_alarm(string after, string? lost)
    {
        const string Both = "quantity = temperature,humidity\n";

        string stops = SettingsChange.Between(Parse(Both + "threshold = 7\nalarm-above = temperature:30"), Parse(Both + after)).Stops;

        Assert.Equal(lost is null, stops is null);
        Assert.Contains(lost ?? "", stops ?? "", StringComparison.Ordinal);
    }

    private static SettingsFile Parse(string text) => SettingsFile.Parse(text, "test");
}
