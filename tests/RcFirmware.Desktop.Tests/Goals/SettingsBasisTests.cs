using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;

namespace RcFirmware.Desktop.Tests.Goals;

public sealed class SettingsBasisTests
{
    // A released calibration says nothing of what it assumed.
    private const string Released = "slot = 4s\nsigma = 0.1\nsigma.hall = 0.2\nthreshold = 12\n";

    private static readonly SettingsFile Settings = SettingsFile.Parse(Released, "test");

    private static readonly SettingsBasis Basis = SettingsBasis.Of(SettingsOrigin.Survey, Settings, ["hall", "a = \"b\" # c"]) with
    {
        Goal = new Goal("temperature:0.5", TimeSpan.FromMinutes(15)),
        FalseAlarmEvery = TimeSpan.FromDays(7),
    };

    [Fact]
    public void It_reads_back_whole_and_a_board_sees_only_comments()
    {
        string text = (Released + Basis.Lines()).ReplaceLineEndings("\r\n");

        SettingsBasis read = SettingsBasis.Read(text, "test");

        Assert.Equal((Basis.Origin, Basis.Goal, Basis.FalseAlarmEvery), (read.Origin, read.Goal, read.FalseAlarmEvery));
        Assert.Equal(Basis.Nodes, read.Nodes);
        Assert.Null(read.Mismatch(Settings));
        Assert.Equal(4, SettingsFile.Parse(text, "test").ToArray().Length);
    }

    [Theory]
    [InlineData("rule", "totals", true)]
    [InlineData("slot", "2s", true)]
    [InlineData("baseline", "20", true)]
    [InlineData("slot", "4000ms", false)]
    [InlineData("rule", "Settled", false)]
    [InlineData("direction", "up", false)]
    [InlineData("alarm-hold", "50", false)]
    public void Only_a_value_that_matters_and_really_differs_is_named(string key, string value, bool named)
    {
        foreach (string text in new[] { Released, Released + Basis.Lines() })
        {
            string mismatch = SettingsBasis.Read(text, "test").Mismatch(Settings.With(key, value)) ?? "";
            Assert.Equal(named, mismatch.Contains($"{key} = {value}", StringComparison.Ordinal));
            Assert.Equal(named, mismatch.Length > 0);
        }
    }

    [Fact]
    public void An_edit_of_the_file_is_named_until_its_threshold_is_edited_too()
    {
        string edited = Released + "rule = totals\n" + Basis.Lines();
        string chosen = edited.Replace("threshold = 12", "threshold = 30", StringComparison.Ordinal);

        Assert.Contains("rule = settled", SettingsBasis.Read(edited, "test").Mismatch(SettingsFile.Parse(edited, "test")));
        Assert.Null(SettingsBasis.Read(chosen, "test").Mismatch(SettingsFile.Parse(chosen, "test")));
        Assert.Null(SettingsBasis.Read(chosen, "test").FalseAlarmEvery);
    }
}
