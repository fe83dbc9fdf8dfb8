namespace RcFirmware.Desktop.Tests;

/// <summary>Which sensor a report is from, and what it is called.</summary>
public sealed class SensorIdentityTests : ReaderFixture
{
    private const string Tasmota = "tele/+/SENSOR";

    [Fact]
    public void A_probe_keeps_its_name_when_others_drop_out_and_over_a_restart()
    {
        Listen(Tasmota);
        Hear(Probes("A1", "B2", "C3"), Probes("B2", "C3"));
        Assert.Equal("t/DS-1= t/DS-2=2 t/DS-3=3", Readings());

        var names = new Dictionary<string, string>(Reader.LastingNames);
        Listen(Tasmota, change: options => options with { LastingNames = names });
        Hear(Probes("D4", "B2", "C3"), Probes("C3"));
        Assert.Equal("t/DS-2= t/DS-3=3 t/DS-1=", Readings());
    }

    [Theory]
    [InlineData("tele/t/SENSOR {'DS':{'Id':'00A1','Temperature':1}}", "tele/t/SENSOR {'DS':{'Id':'00B2','Temperature':9}}", "")]
    [InlineData("z/t {'temperature':1,'device':{'ieeeAddr':'0xa'}}", "z/t {'temperature':9,'device':{'ieeeAddr':'0xb'}}", "")]
    [InlineData("z/t {'temperature':1,'mac':'aa'}", "z/t {'temperature':9,'mac':'bb'}", "")]
    [InlineData("z/t {'temperature':1}", "z/t {'temperature':9}", "z/t")]
    [InlineData("z/t/temperature 1", "z/t/temperature 9", "z/t/temperature")]
    [InlineData("z/t/temperature 1", "z/t/temperature 9", "z/t")]
    public void A_sensor_that_takes_over_a_name_starts_afresh(string first, string second, string cleared)
    {
        Listen(first.Split('/')[0] + "/#");
        Hear(first, first);
        Assert.Equal(Freshness.New, Slot());
        if (cleared.Length > 0)
        {
            Hear(cleared);
            Assert.Empty(Reader.Sensors);
        }

        Hear(second, second);
        Assert.Equal(("t=9", Freshness.NewSensor, Freshness.Held), (Readings(), Slot(), Slot()));
    }

    [Theory]
    [InlineData("tele/g/SENSOR {'ATC0000aa':{'Temperature':1}}", "tele/g/SENSOR {'ATC123456':{'Temperature':2}}", "g/ATC0000aa=1 g/ATC123456=2")]
    [InlineData("tele/g/SENSOR {'a':{'mac':'01','Temperature':1}}", "tele/g/SENSOR {'b':{'mac':'02','Temperature':2}}", "g/a=1 g/b=2")]
    [InlineData("tele/g/SENSOR {'0x1':{'Device':'0x1','Name':'a','Temperature':1}}", "tele/g/SENSOR {'0x2':{'Device':'0x2','Temperature':2}}", "0x2=2 a=1")]
    [InlineData("r/events {'model':'m','id':41,'temperature_C':1}", "r/events {'model':'m','id':77,'temperature_C':2}", "41=1 77=2")]
    [InlineData("r/all {'sensor_id':'a','temp':1}", "r/all {'sensor_id':'b','temp':2}", "a=1 b=2")]
    [InlineData("r/all {'device':'a','temp':1}", "r/all {'device':'b','temp':2}", "a=1 b=2")]
    [InlineData("r/all {'id':5,'temp':1}", "r/all {'id':6,'temp':2}", "5=1 6=2")]
    [InlineData("r/events {'model':'m','channel':1,'temp':1}", "r/events {'model':'m','channel':2,'temp':2}", "m/1=1 m/2=2")]
    public void Names_do_not_depend_on_who_reports_first(string one, string other, string found) => Assert.All([[one, other], new[] { other, one }], order =>
    {
        Listen("#");
        Hear([.. order, .. order]);
        Assert.Equal(found, string.Join(' ', Readings().Split(' ').Order(StringComparer.Ordinal)));
    });

    [Fact]
    public void An_id_that_numbers_the_messages_restarts_nothing()
    {
        Listen("z/+");
        Assert.All(Enumerable.Range(0, 300), count =>
        {
            Hear($"z/hall {{'id':{count % 256},'temperature':1}}");
            Assert.Equal(("hall=1", Freshness.New), (Readings(), Slot()));
        });
    }

    [Fact]
    public void A_Zigbee_sensor_is_one_node_after_it_rejoins_and_after_it_is_renamed()
    {
        Listen(Tasmota);
        Hear(Zigbee("0x1A2B", "loft", 1), Zigbee("0x77C1", "loft", 2));
        Assert.Equal("loft=2", Readings());

        Hear(Zigbee("0x77C1", "attic", 3), Zigbee("0x1A2B", "shed", 4));
        Assert.Equal("attic=3 shed=4", Readings());

        static string Zigbee(string address, string name, int value) =>
            $"tele/zb/SENSOR {{'ZbReceived':{{'{address}':{{'Device':'{address}','Name':'{name}','Temperature':{value}}}}}}}";
    }

    [Fact]
    public void A_sensor_behind_two_gateways_is_one_node_for_as_long_as_either_is_online()
    {
        string[] messages = ["home/gw1/BT/AA {'id':'A:A','tempc':1}", "home/gw2/BT/AA {'id':'A:A','tempc':2}"];
        Listen("home/+/BT/+");
        Hear(messages);
        Assert.Contains("--node-field id", Assert.Single(Reader.Notes).Text);

        Listen("home/+/BT/+", change: options => options with { NodeField = "id" });
        Hear([.. messages, "home/gw1/LWT offline"]);
        Assert.Equal("A:A=2", Readings());
        Hear("home/gw2/LWT offline");
        Assert.Equal("A:A=", Readings());
    }

    [Theory]
    [InlineData("tele/+/SENSOR", "tele/ble/SENSOR {'ATC0000aa':{'Temperature':1}}|tele/ble/SENSOR {'ATC0000bb':{'Temperature':2}}", "ble/ATC0000aa=1 ble=2")]
    [InlineData("tele/+/SENSOR", "tele/zb/SENSOR {'0x3C':{'Device':'0x3C','Name':'shed','Temperature':1}}", "zb=1")]
    [InlineData("r/#", "r/71/temperature_C 1", "71/c=1")]
    [InlineData("z/+", "z/K\u00fcche {'temperature':1}", "Ku\u0308che=1")]
    public void A_name_that_the_release_gave_is_kept_if_the_settings_use_it(string filter, string messages, string found)
    {
        Listen(filter, change: options => options with { KnownNames = [.. found.Split(' ').Select(each => each.Split('=')[0])] });
        Hear(messages.Split('|'));

        Assert.Equal(found, Readings());
    }

    [Theory]
    [InlineData("Ku\u0308che", "K\u00fcche")]
    [InlineData("Vie\u0323\u0302t", "Vi\u1ec7t")]
    [InlineData("\u0438\u0306", "\u0439")]
    [InlineData("\u30d2\u3099", "\u30d3")]
    public void Names_that_differ_only_in_how_an_accent_is_encoded_are_one_node(string apart, string joined)
    {
        Listen("z/+");
        Hear($"z/{apart} 1", $"z/{joined} 2");

        Assert.Equal($"{joined}=2", Readings());
    }

    private static string Probes(params string[] ids) =>
        $"tele/t/SENSOR {{{string.Join(',', ids.Select((id, place) => $"'DS-{place + 1}':{{'Id':'00{id}','Temperature':{id[1]}}}"))}}}";
}
