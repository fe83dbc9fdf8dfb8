using RcFirmware.Recordings.Reading;

namespace RcFirmware.Recordings.Tests;

public sealed class QuantityTests : SameRecordingFixture
{
    private static readonly RecordingOptions Both = new() { ValueColumns = ["temperature", "humidity"] };

    // Humidity is twice the temperature.
    public static TheoryData<string, string> Forms => new()
    {
        { "a column for each", Each("time,node,humidity,pressure,temperature", (t, n, v) => $"{t:s},{n},{2 * v},7,{v}") },
        { "short headings", Each("time,node,Temp (°C),RH (%)", (t, n, v) => $"{t:s},{n},{v},{2 * v}") },
        { "a row for each", Each("time,node,quantity,value", (t, n, v) => $"{t:s},{n},temperature,{v}\n{t:s}.2,{n},humidity,{2 * v}\n{t:s},{n},co2,7") },
        { "under another heading", Each("time,sensor,type,value", (t, n, v) => $"{t:s},{n},temp,{v}\n{t:s},{n},hum,{2 * v}") },
        { "wide", Wide("time,a_temp,a RH,bTemperature,Humidity b", (t, a, b) => $"{t:s},{a},{2 * a},{b},{2 * b}") },
        { "two rows of names", Wide(",a,,b,\ntime,Temp,RH,Temp,RH", (t, a, b) => $"{t:s},{a},{2 * a},{b},{2 * b}") },
        { "Home Assistant", Each("entity_id,state,last_changed", (t, n, v) => $"{n}_temperature,{v},{t:s}Z\n{n}_humidity,{2 * v},{t:s}Z\n{n}_battery,7,{t:s}Z") },
        { "a topic for each", Each("", (t, n, v) => $"{t:s}Z {n}/sensor/temperature/state {v}\n{t:s}Z {n}/sensor/humidity/state {2 * v}") },
        {
            "our own messages", Each("", (t, n, v) => $$"""
                {"time":"{{t:s}}Z","node":"{{n}}","slot":{{t.Second / 4}},"reading":{{v}},"slotSeconds":4,"readings":{"temperature":{{v}},"humidity":{{2 * v}} } }
                """)
        },
    };

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_form_gives_both_quantities_in_the_same_slots(string form, string text)
    {
        AssertReadsAsAAndB(form, text, Both);
        Recording recording = Read(text, Both);

        Assert.Equal(["temperature", "humidity"], recording.Quantities);
        AssertSame(recording.Of(0));
        Assert.Equal(A.Select(value => 2 * value), Readings(recording.Of(1), 0));
        Assert.Equal(B.Select(value => 2 * value), Readings(recording.Of(1), 1));
        Assert.All(recording.Warnings, warning => Assert.Contains("out of range", warning));
    }

    [Fact]
    public void The_monitors_export_needs_no_flags_and_a_node_may_lack_a_quantity()
    {
        string text = Each("time,node,value,temperature,humidity", (t, n, v) => $"{t:s}.000Z,{n},{v},{v},{(n == "a" ? "40.5" : "")}");
        (Recording plain, Recording both) = (Read(text), Read(text, Both));

        AssertSame(plain);
        Assert.Equal((40.5, double.NaN), (both.Of(1).Reading(0, 3), both.Of(1).Reading(1, 3)));
        Assert.Empty(plain.Warnings.Concat(both.Warnings));
    }

    [Fact]
    public void Each_node_may_have_a_file()
    {
        Recording recording = RecordingReader.Read(
            [
                Folder.Write("a.csv", Wide("time,temperature,humidity", (t, a, _) => $"{t:s},{a},50.5")),
                Folder.Write("b.csv", Wide("time,temperature", (t, _, b) => $"{t:s},{b}")),
            ],
            Both);

        Assert.Equal(["a", "b"], recording.Nodes);
        AssertSame(recording);
        Assert.Equal((50.5, double.NaN), (recording.Of(1).Reading(0, 0), recording.Of(1).Reading(1, 0)));
    }

    [Fact]
    public void A_quantity_that_no_node_has_is_refused() => Assert.Contains(
        "no column 'humidity'. It has: time, node, temperature", Refusal(Each("time,node,temperature", (t, n, v) => $"{t:s},{n},{v}"), Both));

    [Fact]
    public void The_settings_quantity_settles_a_choice() =>
        AssertSame(Read(Each("time,node,temp,rh", (t, n, v) => $"{t:s},{n},7,{v}"), new() { UsualQuantity = "humidity" }));

    [Theory]
    [InlineData("Temp,°C")]
    [InlineData("Temp")]
    public void A_name_may_hold_a_comma(string typed) => Assert.Equal(
        ["Temp, °C"], Read(Wide("time,\"Temp, °C\",\"RH, %\"", (t, a, b) => $"{t:s},{a},{b}"), new() { Columns = typed.Split(',') }).Nodes);

    [Fact]
    public void A_unit_that_boards_do_not_use_is_pointed_out() =>
        Assert.Contains("is in °F", Assert.Single(Read(Wide("time,a (°F),b", (t, a, b) => $"{t:s},{a},{b}")).Warnings));
}
