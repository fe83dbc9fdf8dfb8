using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;

namespace RcFirmware.Desktop.Tests;

/// <summary>What is read, in which unit, and what is listed instead. The shapes are real, and the values invented.</summary>
public sealed class SensorReadingTests : ReaderFixture
{
    [Theory]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/Living~Room {'battery':90,'device_temperature':30,'temperature':21.5}", "Living Room=21.5")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/up/hall {'temperature':21.5,'schedule':{'temperature':5}}", "up/hall=21.5")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/hall/temperature 21.5", "hall=21.5")]
    [InlineData("zigbee2mqtt/hall", "zigbee2mqtt/hall {'temperature':'21.5'}", "hall=21.5")]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/status {'temperature':21.5}", "status=21.5")]
    [InlineData("+/sensor/+/state", "hall/sensor/temperature/state 21.5", "hall=21.5")]
    [InlineData("+/sensor/+/state", "hall/sensor/bme280_temperature/state -1.5", "hall/bme280=-1.5")]
    [InlineData("+/sensor/+/state", "hall/sensor/probe_temp/state 7", "hall/probe=7")]
    [InlineData("+/sensor/+/state", "salon/sensor/temp__rature/state 7", "salon=7")]
    [InlineData("+/sensor/probe/state", "hall/sensor/probe/state 21.5", "hall=21.5")]
    [InlineData("+/sensor/internal_temperature/state", "hall/sensor/internal_temperature/state 48", "hall=48")]
    [InlineData("sensors/+", "sensors/hall 21,5\n", "hall=21.5")]
    [InlineData("sensors/+", "sensors/hall_temp 21.5", "hall_temp=21.5")]
    [InlineData("home/#", "home/temperature/hall 21.5", "hall=21.5")]
    [InlineData("home/+/temperature", "home/shed/temperature {'value':12.5}", "shed=12.5")]
    [InlineData("home/+", "home/hall {'id':'abc123','model':'x','temp':3}", "hall=3")]
    [InlineData("tele/+/SENSOR", "tele/hall/SENSOR {'DS18B20':{'Id':'01A2B3','Temperature':21.5},'ESP32':{'Temperature':50}}", "hall=21.5")]
    [InlineData("tele/+/SENSOR", "tele/tank/SENSOR {'DS18B20-1':{'Temperature':1},'DS18B20-2':{'Temperature':2}}", "tank/DS18B20-1=1 tank/DS18B20-2=2")]
    [InlineData("tele/+/SENSOR", "tele/zb/SENSOR {'ZbReceived':{'0x1A2B':{'Name':'attic','Temperature':21.5}}}", "attic=21.5")]
    public void A_sensor_is_found_and_named_by_what_the_wildcards_stand_for(string filter, string message, string found) =>
        Assert.Equal(found, Read(filter, "temperature", message));

    [Theory]
    [InlineData("tele/hall/SENSOR {'AM2301':{'Temperature':212},'TempUnit':'F'}", 100)]
    [InlineData("x/hall {'temperature_F':212}", 100)]
    [InlineData("x/hall {'tempf':0,'tempc':100}", 100)]
    [InlineData("x/hall {'temperature':373.15,'unit':'K'}", 100)]
    [InlineData("x/hall {'temperature':{'value':212,'unit':'°F'}}", 100)]
    [InlineData("x/hall/temperature 212 °F", 100)]
    [InlineData("x/hall/temperature_f 212", 100)]
    [InlineData("x/hall/temperature {'value':212,'unit':'degF'}", 100)]
    [InlineData("x/hall/temperature/$unit °F|x/hall/temperature 212", 100)]
    [InlineData("x/hall/temperature_F 0|x/hall/temperature_C 100|x/hall/temperature_F 0", 100)]
    [InlineData("x/hall {'pressure':'101300 Pa'}", 1013)]
    [InlineData("x/hall {'pressure_kPa':101.3}", 1013)]
    [InlineData("zigbee2mqtt/hall {'temperature':21,'temperature_unit':'fahrenheit'}", 21)]
    [InlineData(@"ha/sensor/temp/state 212|ha/sensor/temp/unit_of_measurement '\u00b0F'", 100)]
    public void A_value_is_in_the_unit_that_its_message_states(string messages, double value) =>
        Assert.EndsWith($"={value}", Assert.Single(Read("#", "temperature,pressure", messages).Split(' ')));

    [Theory]
    [InlineData("state 21|state 69.8|unit_of_measurement '°F'")]
    [InlineData("state 21.2|state 21|unit_of_measurement '°F'")]
    [InlineData("state 21|unit_of_measurement '°F'|state 69.8")]
    public void A_unit_may_change_just_before_or_just_after_the_number(string messages) => Assert.Equal(
        "hall=21",
        Read("ha/sensor/+/state", "temperature", $"|unit_of_measurement '°C'|{messages}".Replace("|", "|ha/sensor/hall_temperature/")[1..]));

    [Fact]
    public void A_scale_for_pressure_does_not_come_on_top_of_its_unit()
    {
        Listen("x/+", "pressure", options => options with { Scales = new Dictionary<Quantity, double> { [Quantity.Pressure] = 0.01 } });
        Hear("x/hall {'pressure':101300,'unit':'Pa'}");

        Assert.Equal("hall=1013", Readings());
        Assert.Empty(Reader.Notes);
    }

    [Theory]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/new {'temperature':null}")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/valve/set {'temperature':19}")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/valve/set/temperature 19")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/bridge/info {'config':{'devices':{'0x1':{'temperature':1}}}}")]
    [InlineData("#", "stat/hall/STATUS10 {'StatusSNS':{'DS18B20':{'Temperature':21.5}}}")]
    [InlineData("#", "rcnet/default/hall/state {'readings':{'temperature':21.5}}")]
    public void Commands_and_descriptions_make_no_sensor(string filter, string message) => Assert.Equal("", Read(filter, "temperature", message));

    [Theory]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/lamp {'state':'ON','color_temp':300}", "It has: color_temp.")]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/torn {'temperature':2", "not a whole JSON")]
    [InlineData("zigbee2mqtt/+", @"zigbee2mqtt/odd {'\ud800':1,'temperature':1e999}", "not a whole JSON")]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/garden~shed {'temperature':5}", "as --ignore asks")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/hall/linkquality 87", "--field linkquality")]
    [InlineData("hall/sensor/+/state", "hall/sensor/free_heap/state 40000", "--field free_heap")]
    [InlineData("home/hall/+", "home/hall/humidity 40", "--field temperature,humidity")]
    [InlineData("home/+/temperature", "home/hall/temperature 40 %", "is no reading")]
    [InlineData("+/events/rpc", "s/events/rpc {'params':{'switch:0':{'temperature':{'tC':50}}}}", "params.switch:0.temperature.tC")]
    [InlineData("z/+", "z/hub {'sensors':[{'temperature':1}]}", "is in a list")]
    [InlineData("z/+", "z/senml [{'n':'temperature','v':1}]", "not a whole JSON")]
    [InlineData("z/+", "z/door {'contact':true}", "has no number")]
    public void What_is_left_out_is_listed_once(string filter, string message, string note)
    {
        Assert.Equal("", Read(filter, "temperature", $"{message}|{message}"));
        Assert.Contains(note, Assert.Single(Told));
        Assert.Equal(Told, Reader.Notes.Select(each => each.Text));
    }

    [Theory]
    [InlineData("z/+", "z/hall {'temperature':1}|z/valve {'local_temperature':2,'occupied_heating_setpoint':20}", "hall=1 valve=2")]
    [InlineData("z/+", "z/duo {'temperature_1':1,'temperature_2':2}", "duo/1=1 duo/2=2")]
    [InlineData("z/+", "z/hall {'temperature':1,'probe_temperature':2}", "hall=1 hall/probe=2")]
    [InlineData("+/sensor/+/state", "a/sensor/temperature/state 1|a/sensor/internal_temperature/state 2", "a=1 a/internal=2")]
    [InlineData("ha/sensor/+/state", "ha/sensor/fridge/unit_of_measurement '°C'|ha/sensor/fridge/state 4", "fridge=4")]
    [InlineData("z/+", "z/fridge {'value':41,'unit':'°F'}", "fridge=5")]
    [InlineData("+/events/rpc", "s/events/rpc {'params':{'humidity:0':{'id':0,'rh':47},'temperature:0':{'id':0,'tC':21,'tF':70}}}", "s=21,47")]
    public void The_flag_that_a_note_gives_reads_what_was_left_out(string filter, string messages, string found)
    {
        Read(filter, "temperature", messages);
        string fields = Assert.Single(Reader.Notes).Text.Split("--field ")[1].TrimEnd('.');
        Listen(filter, fields);
        Hear(messages.Split('|'));

        Assert.Equal(found, Readings());
        Assert.Empty(Reader.Notes);
    }

    [Fact]
    public void Topics_without_end_make_a_bounded_list_with_room_for_sensors()
    {
        Listen("z/+");
        Hear([.. Enumerable.Range(0, 1000).Select(lamp => $"z/{lamp} {{'brightness':1}}"), "z/valve {'local_temperature':2}"]);

        Assert.InRange(Reader.Notes.Count, 100, 110);
        Assert.Contains(Reader.Notes, note => note.Text.Contains("local_temperature"));
    }

    [Fact]
    public void Quantities_that_come_apart_make_one_sensor_and_a_message_without_one_leaves_it_standing() => Assert.Equal(
        "hall=21.5,40 attic=18,56 shed=7,999.9 s/status=1,2",
        Read(
            "#",
            "temperature,humidity,pressure",
            "hall/sensor/temperature/state 21.5|hall/sensor/humidity/state 40|zigbee2mqtt/attic {'temperature':18,'humidity':55}|zigbee2mqtt/attic {'humidity':56}"
                + "|tele/shed/SENSOR {'DS18B20':{'Temperature':7},'MS5837':{'Pressure':750},'PressureUnit':'mmHg'}"
                + "|s/status/temperature:0 {'id':0,'tC':1}|s/status/humidity:0 {'id':0,'rh':2}"));

    [Fact]
    public void A_path_picks_one_of_several_chips() => Assert.Equal(
        "hall=2", Read("tele/+/SENSOR", "BME280.Temperature", "tele/hall/SENSOR {'DS18B20':{'Temperature':1},'BME280':{'Temperature':2}}"));

    [Theory]
    [InlineData("co2=a+b")]
    [InlineData("temperature=")]
    [InlineData("temperature=a++b")]
    public void Keys_are_for_a_named_quantity(string field) => Assert.Throws<InputException>(() => Field.Named(field));

    [Fact]
    public void Damaged_messages_never_stop_the_reader()
    {
        string[] whole =
        [
            "tele/t/SENSOR {'Time':'2026-03-02T00:00:00','DS-1':{'Id':'00A1','Temperature':1},'DS-2':{'Id':'00B2','Temperature':2},'TempUnit':'F'}",
            "tele/z/SENSOR {'ZbReceived':{'0x1A':{'Device':'0x1A','Name':'a','Humidity':5}}}", "tele/t/LWT Offline", "tele/t/SENSOR",
            "zigbee2mqtt/a {'temperature':1,'last_seen':1772409600000,'device':{'ieeeAddr':'0x1'}}", "zigbee2mqtt/bridge/state {'state':'online'}",
            "r/events {'model':'m','id':4,'temperature_F':7}", "h/sensor/a_temp/state 4 °F", "h/sensor/a_temp/unit_of_measurement 'K'", "h/x {'node':'a','temp':{'value':1}}",
        ];
        var random = new Random(1);
        Listen("#", "temperature=temperature+x.temp,humidity");
        for (int trial = 0; trial < 5000; trial++)
        {
            string message = whole[random.Next(whole.Length)];
            int at = random.Next(1, message.Length);
            Hear(message[..at] + random.GetString("/.:{}' 19e-a", random.Next(2)) + message[Math.Min(message.Length, at + random.Next(3))..]);
        }

        Assert.Distinct(Reader.Sensors.Select(sensor => sensor.Name));
        Assert.InRange(Reader.Sensors.Count, 10, Options.MostSensors);
    }

    private string Read(string filter, string fields, string messages)
    {
        Listen(filter, fields);
        Hear(messages.Split('|'));
        return Readings();
    }
}
