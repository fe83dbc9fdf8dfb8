using RcFirmware.Live.Boards;
using RcFirmware.Live.Bridge;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Live.Tests;

/// <summary>The topics and the shapes of the payloads are those of Zigbee2MQTT, ESPHome and Tasmota. The values are invented.</summary>
public class SensorFinderTests
{
    private readonly List<string> _told = [];
    private BridgeOptions _options;
    private SensorFinder _finder;
    private TimeSpan _now;

    [Theory]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/Living Room", """{"battery":90,"device_temperature":30,"temperature":21.5}""", "Living Room=21.5")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/up/hall", """{"temperature":21.5,"schedule":{"temperature":5}}""", "up/hall=21.5")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/hall/temperature", "21.5", "hall=21.5")]
    [InlineData("zigbee2mqtt/hall", "zigbee2mqtt/hall", """{"temperature":"21.5"}""", "hall=21.5")]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/status", """{"temperature":21.5}""", "status=21.5")]
    [InlineData("+/sensor/+/state", "hall/sensor/temperature/state", "21.5", "hall=21.5")]
    [InlineData("+/sensor/+/state", "hall/sensor/bme280_temperature/state", "-1.5", "hall/bme280=-1.5")]
    [InlineData("+/sensor/probe/state", "hall/sensor/probe/state", "21.5", "hall=21.5")]
    [InlineData("sensors/+", "sensors/hall", "21,5\n", "hall=21.5")]
    [InlineData("tele/+/SENSOR", "tele/hall/SENSOR", """{"Time":"2025-03-14T08:00:00","DS18B20":{"Temperature":21.5},"ESP32":{"Temperature":50}}""", "hall=21.5")]
    [InlineData("tele/#", "tele/hall/SENSOR", """{"AM2301":{"Temperature":212},"TempUnit":"F"}""", "hall=100")]
    [InlineData("tele/+/SENSOR", "tele/tank/SENSOR", """{"DS18B20-1":{"Temperature":1},"DS18B20-2":{"Temperature":2}}""", "tank/DS18B20-1=1 tank/DS18B20-2=2")]
    [InlineData("tele/+/SENSOR", "tele/zb/SENSOR", """{"ZbReceived":{"0x1A2B":{"Name":"attic","Temperature":21.5}}}""", "attic=21.5")]
    public void A_sensor_is_found_and_named_by_what_the_wildcards_stand_for(string filter, string topic, string payload, string found) =>
        Assert.Equal(found, Listen(filter).Hear(topic, payload).Readings());

    [Theory]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/lamp", """{"state":"ON","color_temp":300}""")]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/new", """{"temperature":null}""")]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/torn", """{"temperature":2""")]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/odd", """{"\ud800":1,"temperature":1e999}""")]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/garden shed", """{"temperature":5}""")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/valve/set", """{"temperature":19}""")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/valve/set/temperature", "19")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/hall/linkquality", "87")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/bridge/info", """{"config":{"devices":{"0x1":{"temperature":1}}}}""")]
    [InlineData("+/sensor/+/state", "hall/sensor/wifi_db/state", "-60")]
    [InlineData("hall/sensor/+/state", "hall/sensor/free_heap/state", "40000")]
    [InlineData("home/hall/+", "home/hall/humidity", "40")]
    [InlineData("#", "stat/hall/STATUS10", """{"StatusSNS":{"DS18B20":{"Temperature":21.5}}}""")]
    [InlineData("#", "rcnet/default/hall/state", """{"readings":{"temperature":21.5}}""")]
    public void Other_topics_under_the_wildcard_make_no_sensor(string filter, string topic, string payload) =>
        Assert.Equal("", Listen(filter).Hear(topic, payload).Readings());

    [Fact]
    public void Quantities_that_come_apart_make_one_sensor_and_a_message_without_one_leaves_it_standing()
    {
        Listen("#", "temperature,humidity,pressure")
            .Hear("hall/sensor/temperature/state", "21.5").Hear("hall/sensor/humidity/state", "40")
            .Hear("zigbee2mqtt/attic", """{"temperature":18,"humidity":55}""").Hear("zigbee2mqtt/attic", """{"humidity":56}""")
            .Hear("tele/shed/SENSOR", """{"DS18B20":{"Temperature":7},"MS5837":{"Pressure":750},"PressureUnit":"mmHg"}""");

        Assert.Equal("hall=21.5,40 attic=18,56 shed=7,999.9", Readings());
    }

    [Fact]
    public void Sensors_that_take_turns_on_one_topic_are_not_mixed() => Assert.Equal(
        "ble=21 ble/ATCb=5",
        Listen("tele/+/SENSOR").Hear("tele/ble/SENSOR", """{"ATCa":{"Temperature":21}}""").Hear("tele/ble/SENSOR", """{"ATCb":{"Temperature":5}}""").Readings());

    [Fact]
    public void A_path_picks_one_of_several_chips() => Assert.Equal(
        "hall=2",
        Listen("tele/+/SENSOR", "BME280.Temperature").Hear("tele/hall/SENSOR", """{"DS18B20":{"Temperature":1},"BME280":{"Temperature":2}}""").Readings());

    [Theory]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/hall", "zigbee2mqtt/hall/availability", """{"state":"offline"}""", """{"state":"online"}""")]
    [InlineData("zigbee2mqtt/+", "zigbee2mqtt/hall", "zigbee2mqtt/bridge/state", "offline", "online")]
    [InlineData("zigbee2mqtt/#", "zigbee2mqtt/hall", "zigbee2mqtt/hall/availability", "offline", "")]
    [InlineData("tele/+/SENSOR", "tele/hall/SENSOR", "tele/hall/LWT", "Offline", "Online")]
    [InlineData("+/sensor/+/state", "hall/sensor/temperature/state", "hall/status", "offline", "online")]
    public void A_sensor_has_no_reading_while_it_is_offline(string filter, string topic, string availability, string offline, string online)
    {
        string payload = topic.EndsWith("state", StringComparison.Ordinal) ? "21" : """{"temperature":21}""";
        Listen(filter).Hear(availability, offline, retained: true).Hear(topic, payload, retained: true);

        Assert.Contains(_options.Subscriptions, each => MQTTnet.MqttTopicFilterComparer.Compare(availability, each) == MQTTnet.MqttTopicFilterCompareResult.IsMatch);
        Assert.Equal("hall=", Readings());
        Assert.Equal("hall=21", Hear(availability, online).Hear(availability.Replace("hall", "attic").Replace("bridge", "attic"), offline).Readings());
    }

    [Theory]
    [InlineData("nan")]
    [InlineData("None")]
    [InlineData("")]
    public void A_word_in_place_of_a_number_ends_the_hold(string word) =>
        Assert.Equal("hall=", Listen("+/temperature").Hear("hall/temperature", "21").Hear("hall/temperature", word).Readings());

    [Fact]
    public void A_repeat_renews_the_hold_unless_it_is_the_broker_s()
    {
        Listen("t/+").Hear("t/alive", "1", retained: true).Hear("t/dead", "2", retained: true).Hear("t/moved", "3");
        _now = TimeSpan.FromMinutes(50);
        Hear("t/alive", "1").Hear("t/dead", "2", retained: true).Hear("t/moved", "4", retained: true);
        Assert.Equal("alive=1 dead=2 moved=4", Readings());

        _now = TimeSpan.FromMinutes(61);
        Assert.Equal("alive=1 dead= moved=4", Readings());
    }

    [Fact]
    public void A_retained_reading_is_as_old_as_it_says() => Assert.Equal(
        "old= epoch= new=3",
        Listen("z/+").Hear("z/old", """{"temperature":1,"last_seen":"2020-03-14T08:00:00+01:00"}""", retained: true)
            .Hear("z/epoch", """{"temperature":2,"last_seen":1600000000000}""", retained: true)
            .Hear("z/new", $$"""{"temperature":3,"last_seen":"{{DateTime.UtcNow:O}}"}""", retained: true).Readings());

    [Fact]
    public void A_field_that_no_message_has_is_met_with_those_that_it_does()
    {
        Listen("z/+", "temp").Hear("z/hall", """{"temperature":21,"battery":90}""");
        Assert.EndsWith("It has: temperature, battery.", Assert.Single(_told));
    }

    [Theory]
    [InlineData("Living Room", "sensor.living_room_temperature")]
    [InlineData("Küche", "sensor.kuche_temperature")]
    [InlineData("tank", "sensor.tank_ds18b20_temperature")]
    [InlineData("hall/bme280", "sensor.hall_bme280_temperature")]
    [InlineData("living", null)]
    [InlineData("hall", null)]
    public void A_sensor_is_known_by_its_name_in_Home_Assistant_s_history(string sensor, string? entity) => Assert.Equal(entity, RecordedNames.Find(
        sensor,
        [
            "sensor.living_room_humidity", "sensor.living_room_temperature", "sensor.living_room_2_temperature", "sensor.kuche_temperature",
            "sensor.tank_ds18b20_temperature", "sensor.hall_bme280_temperature", "sensor.hall_sht31_temperature",
        ],
        ["temperature", "humidity"]));

    private SensorFinderTests Listen(string filter, string fields = "temperature")
    {
        _options = new BridgeOptions([filter], [.. fields.Split(',').Select(Field.Named)], TimeSpan.FromHours(1)) { Ignored = ["garden*"] };
        _finder = new SensorFinder(_options, () => _now, _told.Add);
        return this;
    }

    private SensorFinderTests Hear(string topic, string payload, bool retained = false)
    {
        _finder.Take(new SensorMessage(topic, payload, retained));
        return this;
    }

    private string Readings() => string.Join(' ', _finder.Sensors.Select(sensor =>
    {
        double[] readings = ByQuantity.Blank();
        sensor.ReadAll(readings);
        return $"{sensor.Name}={string.Join(',', readings.Where(double.IsFinite).Select(reading => Math.Round(reading, 1)))}";
    }));
}
