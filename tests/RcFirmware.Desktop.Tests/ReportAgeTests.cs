namespace RcFirmware.Desktop.Tests;

/// <summary>For how long a report stands, and when it counts as a new reading.</summary>
public sealed class ReportAgeTests : ReaderFixture
{
    private const string Report = "{'temperature':21}";

    [Theory]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/hall", "zigbee2mqtt/hall/availability", "{'state':'offline'}", "{'state':'online'}")]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/hall", "zigbee2mqtt/bridge/state", "offline", "online")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/hall", "zigbee2mqtt/hall/availability", "offline", "")]
    [InlineData("tele/+/SENSOR", "tele/hall/SENSOR", "tele/hall/LWT", "Offline", "Online")]
    [InlineData("+/sensor/+/state", "hall/sensor/temperature/state", "hall/status", "offline", "online")]
    [InlineData("+/events/rpc", "hall/events/rpc", "hall/online", "false", "true")]
    public void A_sensor_has_no_reading_while_it_is_offline(string filter, string topic, string availability, string offline, string online)
    {
        Listen(filter);
        Hear($"!{availability} {offline}", $"!{topic} {(topic.EndsWith("state", StringComparison.Ordinal) ? "21" : Report)}");

        Assert.Contains(Options.Subscriptions, each => System.Text.RegularExpressions.Regex.IsMatch(availability, $"^{each.Replace("+", "[^/]+").Replace("#", ".*")}$"));
        Assert.Equal(("hall=", availability), (Readings(), Reader.Sensors[0].OfflineBy));
        Hear($"{availability} {online}", $"{availability.Replace("hall", "attic").Replace("bridge", "attic")} {offline}");
        Assert.Equal("hall=21", Readings());
    }

    [Theory]
    [InlineData(1, 1, "hall=21")]
    [InlineData(1, 30, "hall=")]
    [InlineData(10, 1, "hall=")]
    public void A_report_stands_if_its_device_only_woke_to_make_it(int reports, int minutesOnline, string read)
    {
        Listen("tele/+/SENSOR");
        Visit();
        Assert.Equal(read, Readings());

        // Short visits that come round are sleep, however much is said in them.
        Visit();
        Assert.Equal(minutesOnline == 1 ? "hall=21" : "hall=", Readings());
        Wait(61);
        Assert.Equal("hall=", Readings());

        void Visit()
        {
            Hear(["tele/hall/LWT Online", .. Enumerable.Repeat($"tele/hall/SENSOR {Report}", reports)]);
            Wait(minutesOnline);
            Hear("tele/hall/LWT Offline", "!tele/hall/LWT Offline");
        }
    }

    [Fact]
    public void A_live_reading_ends_an_offline_that_the_broker_keeps_repeating()
    {
        Listen("+/sensor/+/state");
        Hear("!hall/status offline", "hall/sensor/temperature/state 21", "!hall/status offline");

        Assert.Equal("hall=21", Readings());
    }

    [Theory]
    [InlineData("nan")]
    [InlineData("None")]
    public void A_word_in_place_of_a_number_ends_the_hold(string word)
    {
        Listen("+/temperature");
        Hear("hall/temperature 21", $"hall/temperature {word}");

        Assert.Equal("hall=", Readings());
    }

    [Fact]
    public void A_repeat_renews_the_hold_unless_it_is_the_broker_s()
    {
        Listen("t/+");
        Hear("!t/alive 1", "!t/dead 2", "t/moved 3");
        Wait(50);
        Hear("t/alive 1", "!t/dead 2", "!t/moved 4");
        Assert.Equal("alive=1 dead=2 moved=4", Readings());

        Wait(11);
        Assert.Equal("alive=1 dead= moved=4", Readings());
    }

    [Theory]
    [InlineData("")]
    [InlineData("!")]
    public void A_report_is_as_old_as_its_last_seen(string retained)
    {
        Listen("z/+");
        Hear(
            $"{retained}z/old {{'temperature':1,'last_seen':'2020-03-14T08:00:00+01:00'}}",
            $"{retained}z/epoch {{'temperature':2,'last_seen':1600000000000}}",
            $"{retained}z/new {{'temperature':3,'last_seen':'{Start.AddMinutes(-50):O}'}}");
        Assert.Equal("old= epoch= new=3", Readings());
        Assert.Equal(["z/old", "z/epoch"], Reader.Notes.Select(note => note.Topic));

        Wait(11);
        Assert.Equal("old= epoch= new=", Readings());
    }

    [Fact]
    public void What_a_gateway_repeats_when_it_starts_does_not_bring_a_dead_sensor_back()
    {
        Listen("zigbee2mqtt/+");
        Hear("!zigbee2mqtt/bridge/state online", $"zigbee2mqtt/dead {Report}", "zigbee2mqtt/dead {'temperature':22}");
        Wait(90);
        Hear("zigbee2mqtt/bridge/state offline", "zigbee2mqtt/bridge/state online", $"zigbee2mqtt/dead {Report}");
        Assert.Equal(("dead=", TimeSpan.Zero), (Readings(), Reader.Sensors[0].ReportedAt));

        Hear($"zigbee2mqtt/dead {Report}");
        Assert.Equal("dead=21", Readings());
    }

    [Fact]
    public void The_step_from_what_a_starting_gateway_remembered_is_no_change()
    {
        Listen("zigbee2mqtt/+");
        Hear("zigbee2mqtt/bridge/state online", "zigbee2mqtt/shed {'temperature':5}");
        Assert.Equal(("shed=5", Freshness.New), (Readings(), Slot()));

        Hear($"zigbee2mqtt/shed {Report}");
        Assert.Equal(("shed=21", Freshness.NewSensor), (Readings(), Slot()));
    }

    [Theory]
    [InlineData("zigbee2mqtt/a", "{'temperature':0,'humidity':41}", Freshness.Held)]
    [InlineData("zigbee2mqtt/a", "{'temperature':0,'humidity':40,'linkquality':7}", Freshness.New)]
    [InlineData("zigbee2mqtt/a", "{'temperature':1,'humidity':41}", Freshness.New)]
    [InlineData("home/a", "{'temperature':0,'humidity':41}", Freshness.New)]
    public void A_value_that_only_comes_along_with_another_is_no_second_reading(string topic, string next, Freshness freshness)
    {
        Listen("#");
        Hear($"{topic} {{'temperature':0,'humidity':40}}");
        Assert.Equal([Freshness.New, Freshness.Held], [Slot(), Slot()]);

        Hear($"{topic} {next}");
        Assert.Equal(freshness, Slot());
    }
}
