using RcFirmware.Core.Settings;

namespace RcFirmware.Recordings.Tests;

/// <summary>Logs in which it is not plain who the sensors are, what is a reading, or what time it is.</summary>
public sealed class SensorLogTests : RecordingFixture
{
    private static readonly DateTime Start = new(2026, 3, 2, 0, 0, 0, DateTimeKind.Utc);

    [Theory]
    [InlineData("where", "x", 5, false)]
    [InlineData("Serial No", "x", 0, false)]
    [InlineData("logger_id", "70", 0, true)]
    public void A_column_that_tells_sensors_apart_names_the_nodes(string heading, string prefix, int spread, bool inBlocks)
    {
        Recording recording = Read(Table(heading, prefix, spread, inBlocks));

        Assert.Equal([$"{prefix}0", $"{prefix}1", $"{prefix}2"], recording.Nodes);
        Assert.Contains(recording.Warnings, warning => warning.Contains($"'{heading}'"));
    }

    [Fact]
    public void Numbers_that_may_name_the_nodes_are_refused_with_the_flag() =>
        Assert.Contains("--node-column where", Refusal(Table("where", "70", spread: 5, inBlocks: false)));

    [Theory]
    [InlineData("Vbatt", false)]
    [InlineData("Battery (V)", false)]
    [InlineData("hallBatt_mV", false)]
    [InlineData("RSSI", false)]
    [InlineData("battery room", true)]
    [InlineData("battery_temp", true)]
    [InlineData("Bath", true)]
    public void A_battery_or_a_signal_is_no_node_unless_it_is_asked_for(string heading, bool isNode)
    {
        string text = Lines($"time,a,{heading}", 5, row => $"{Start.AddMinutes(row):s},{row}.5,3.{row}");

        Assert.Equal(isNode, Read(text).Nodes.Contains(heading));
        Assert.Equal([heading], Read(text, new() { Columns = [heading] }).Nodes);
    }

    [Fact]
    public void A_device_whose_clock_is_hours_out_is_named() => Assert.Contains(
        "the clock of tele/b/SENSOR is about",
        Read(Lines("", 40, row => $$"""tele/{{"ab"[row % 2]}}/SENSOR {"Time":"{{Start.AddMinutes(row).AddHours(-(row % 2)):s}}","Temperature":20}""")).Warnings[0]);

    [Fact]
    public void A_node_of_a_table_whose_clock_is_not_set_is_named() => Assert.Contains(
        "the clock of b is not set",
        Read(Lines("time,node,value", 40, row => $"{(row % 2 == 0 ? Start : DateTime.UnixEpoch).AddMinutes(row):s},{"ab"[row % 2]},20.5")).Warnings[0]);

    [Fact]
    public void Lines_without_topics_are_read_in_their_stated_units()
    {
        Recording recording = Read(Lines("", 8, row =>
            $$"""{"time":"{{Start.AddMinutes(row / 2):s}}","id":{{row % 2}},{{(row % 2 == 0 ? "\"temperature_C\":10" : "\"temperature_F\":50")}}}"""));

        Assert.Equal(["0", "1"], recording.Nodes);
        Assert.Equal((10, 10), (recording.Reading(0, 3), recording.Reading(1, 3)));
    }

    [Fact]
    public void Radio_sensors_of_two_models_may_share_an_id() => Assert.Equal(
        ["7", "Y.7"], Read(Lines("", 8, row => $$"""{"time":"{{Start.AddMinutes(row):s}}","model":"{{"XY"[row % 2]}}","id":7,"temperature_C":10}""")).Nodes);

    [Fact]
    public void An_accent_in_two_encodings_is_one_node() => Assert.Equal(
        ["K\u00fcche"], Read(Lines("time,node,value", 8, row => $"{Start.AddMinutes(row):s},{(row < 4 ? "K\u00fcche" : "Ku\u0308che")},20.5")).Nodes);

    [Fact]
    public void A_capture_takes_the_bridge_s_flags_and_a_table_refuses_them()
    {
        var options = new RecordingOptions { Ignored = ["b*"], Scales = new Dictionary<Quantity, double> { [Quantity.Pressure] = 0.01 } };
        Recording recording = Read(Lines("", 8, row => $$"""{{Start.AddMinutes(row):s}}Z ruuvi/{{"ab"[row % 2]}} {"pressure":100000}"""), options);

        Assert.Equal(("a", 1000), (Assert.Single(recording.Nodes), recording.Reading(0, 0)));
        Assert.Contains("--scale", Refusal(Table("node", "x", spread: 1, inBlocks: false), options));
    }

    private static string Table(string heading, string prefix, int spread, bool inBlocks)
    {
        var random = new Random(1);
        return Lines($"site,{heading},degrees,time", 90, row =>
        {
            (int node, int minute) = inBlocks ? (row / 30, row % 30) : (random.Next(3), row);
            return $"Depot,{prefix}{node},{20 + (spread * node) + (0.1 * random.NextDouble()):0.00},{Start.AddMinutes(minute):s}";
        });
    }
}
