using System.Globalization;
using CsCheck;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Core.Tests.Settings;

public class SettingsFileTests
{
    [Theory]
    [InlineData("sigma-ratio = 1.5")]
    [InlineData("\uFEFF  Sigma_Ratio=1,5\t# as typed in Germany\r\n\r\n")]
    [InlineData("# a title\nSIGMA RATIO\u00A0= \"+15e-1\"\nsigma-ratio = +15e-1")]
    public void A_setting_reads_the_same_however_it_was_typed(string text) =>
        Assert.Equal(1.5, SettingsFile.Parse(text, "a.conf").Number("sigma-ratio", 0, 0, 9));

    [Theory]
    [InlineData("\ntreshold = 5", "a.conf line 2: unknown key 'treshold'. Did you mean 'threshold'?")]
    [InlineData("ssid = home", "Did you mean 'wifi-ssid'?")]
    [InlineData("threshold: 5", "line 1: expected 'key = value'")]
    [InlineData("[network]", "line 1: expected 'key = value'")]
    [InlineData("threshold = 5\nthreshold = 6", "line 2: threshold was set otherwise at a.conf line 1")]
    [InlineData("threshold = 1,000", "line 1: threshold must be a number from 1/1000 to 1000000000, not '1,000'")]
    [InlineData("threshold = NaN", "threshold must be a number")]
    [InlineData("threshold =", "threshold must be a number")]
    [InlineData("samples = 2.5", "samples must be a whole number")]
    [InlineData("slot = 3 fortnights", "slot must be a duration")]
    [InlineData("task = cusum", "task must be one of page|sprt|fss|estimate")]
    [InlineData("task = sprt\ndirection = both", "line 2: direction must be one of up|down")]
    [InlineData("model = variance\nsigma-ratio = 1", "line 2: sigma-ratio must be above 1")]
    [InlineData("network = \"open", "a closing quote is missing")]
    [InlineData("format = 2\nnew-key = 1", "format is newer than this release reads")]
    public void A_fault_is_named_with_its_line(string text, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => new DetectionSettings(SettingsFile.Parse(text, "a.conf"))).Message, StringComparison.Ordinal);

    [Fact]
    public void A_bad_key_is_never_repeated_in_the_message() => Assert.DoesNotContain(
        "c0ffee", Assert.Throws<InputException>(() => new NodeSettings(Bench.File("node-id = 1; key = c0ffee"))).Message, StringComparison.Ordinal);

    [Fact]
    public void A_nodes_own_value_beats_the_common_one_and_a_flag_beats_both()
    {
        SettingsFile file = SettingsFile.Parse("sigma = 1\nsigma.t1 (°C) = 2", "a.conf");

        Assert.Equal("1", file.With("node-name", "other").Text("sigma"));
        Assert.Equal("2", file.With("node-name", "t1 (°C)").Text("sigma"));
        Assert.Equal("3", file.With("node-name", "t1 (°C)").With("sigma", "3").Text("sigma"));
    }

    [Fact]
    public void Any_name_and_value_read_back_as_they_were_written()
    {
        Gen<string> text = Gen.String[Gen.Char["ab.é \t#=\"'\\\u00A0\uFEFF"], 1, 8];
        Gen.Select(text, text).Sample(
            (node, value) => Assert.Equal(value, SettingsFile.Parse(SettingsText.Line("network", value, node), "a.conf").With("node-name", node).Text("network")),
            iter: 5000);
    }

    [Fact]
    public void Numbers_of_ordinary_length_read_exactly_as_the_platform_reads_them() => Gen.Select(Gen.Long[-999_999_999, 999_999_999], Gen.Int[-12, 12]).Sample(
        (digits, exponent) => Assert.Equal(double.Parse($"{digits}e{exponent}", CultureInfo.InvariantCulture), Literal.Number($"{digits}e{exponent}")));

    [Theory]
    [InlineData("500ms", 500)]
    [InlineData("4", 4000)]
    [InlineData("1.5 min", 90_000)]
    [InlineData("24H", 86_400_000)]
    [InlineData("1mo", 2_592_000_000)]
    [InlineData("h", double.NaN)]
    public void Durations_have_units(string text, double ms) => Assert.Equal(ms, Literal.DurationMs(text));
}
