using RcFirmware.Core;

namespace RcFirmware.Recordings.Tests;

public sealed class MessageTests : SameRecordingFixture
{
    private static readonly RecordingOptions FourSeconds = new() { Slot = TimeSpan.FromSeconds(4) };

    // Payloads are written with ' for " and <> for {}.
    public static TheoryData<string, string> Forms => new()
    {
        { "long", Json((t, n, v) => $"<'time': '{t:s}Z', 'node': '{n}', 'reading': {v}>") },
        { "wide", Quote(Wide("", (t, a, b) => $"<'ts':{Unix(t)}000,'a':{a},'b':{b}>")) },
        { "an object for each node", Quote(Wide("", (t, a, b) => $"<'time':'{t:s}','a':<'temp':{a}>,'b':<'temp':{b}>>")) },
        { "numbers as text", Json((t, n, v) => $"<'sensor_id':'{n}','timestamp':{Unix(t)}.0,'temperature':'{v}'>") },
        { "a list, a message to a line", "[" + Json((t, n, v) => $"  <'time':'{t:s}','name':'{n}','value':{v}>,") + "\n]" },
        { "date and time apart", Json((t, n, v) => $"<'date':'{t:yyyy-MM-dd}','time':'{t:T}','room':'{n}','t':{v},'ok':true>") },
        { "Home Assistant's states", Json((t, n, v) => $"<'entity_id':'{n}','state':'{v}','last_changed':'{t:s}+00:00'>") },
        { "Tasmota", Json((t, n, v) => $"tele/{n}/SENSOR <'Time':'{t:s}','BM{n}280':<'Temperature':{v}>,'ESP32':<'Temperature':50>,'TempUnit':'C'>\ntele/{n}/STATE <'Time':'{t:s}','Heap':25>\ntele/{n}/LWT Online") },
        { "Tasmota's console", Json((t, n, v) => $"{t:T}.123 MQT: tele/{n}/SENSOR = <'Time':'{t:s}','DS18B20':<'Id':'01A','Temperature':{v}>>") },
        { "Zigbee2MQTT", Json((t, n, v) => $"{t:s}+0000 zigbee2mqtt/{n} <'battery':99,'linkquality':{t.Second},'temperature':{v}>\n{t:s}+0000 zigbee2mqtt/bridge/state <'state':'online'>") },
        { "Zigbee2MQTT's last_seen", Json((t, n, v) => $"zigbee2mqtt/{n} <'last_seen':'{t:s}Z','temperature':{v},'update':<'state':'idle'>>") },
        { "ESPHome", Each("", (t, n, v) => $"{Unix(t)}.000000123 {n}/sensor/temperature/state {v}\n{Unix(t)}.0 {n}/sensor/wifi_signal/state -60\n{Unix(t)}.0 {n}/status online") },
        { "bare numbers", Each("", (t, n, v) => $"{t:yyyy-MM-dd HH:mm:ss} home/cellar/{n} {v}") },
        { "separated by colons", Each("", (t, n, v) => $"{t:s}+0000 : home/temp/{n} : {v}") },
        { "separated by commas", Json((t, n, v) => $"{t:s}+0000,home/{n},<'temperature':{v},'rssi':-60>") },
        { "-F %j", Json((t, n, v) => $"<'tst':'{t:s}.000000Z+0000','topic':'home/{n}','qos':0,'retain':0,'payloadlen':5,'payload':'<\\'temp\\':{v}>'>") },
        { "-F %J", Json((t, n, v) => $"<'tst':{Unix(t)},'topic':'home/{n}','qos':1,'retain':0,'mid':3,'payload':<'temp':{v}>>") },
        { "-F %J, bare", Json((t, n, v) => $"<'tst':{Unix(t)},'topic':'home/{n}','retain':0,'payload':{v}>") },
        { "Shelly", Json((t, n, v) => $"{Unix(t)} {n}/status/temperature:0 <'id':0,'tC':{v},'tF':70>") },
        { "topics of one level", Each("", (t, n, v) => $"{t:s}+0000 {n} {v}") },
        { "line protocol", Each("", (t, n, v) => $"climate,room={n} temperature={v} {Unix(t)}000000000") },
        { "labels", Wide("Starting", (t, a, b) => $"{t:s},a={a},b={b}") },
        { "labels and units", Wide("", (t, a, b) => $"[{t:s}] a: {a} *C  b: {b} hPa") },
        { "units without a space", Wide("", (t, a, b) => $"{t:s} a: {a}°C 70.1°F  b: {b}%") },
        { "resent later", Json((t, n, v) => $"{t:s}Z tele/{n}/SENSOR <'Time':'{t:s}','T':{v}>\n{t.AddSeconds(3):s}Z tele/{n}/SENSOR <'Time':'{t:s}','T':{v}>") },
        { "the monitor's lines", Json((t, n, v) => $"<'type':'reading','time':'{t:s}Z','network':'x','node':'{n}','reading':{v},'quantity':'temperature'>\n<'type':'state','time':'{t:s}Z','network':'x','node':'{n}','reading':5,'liveNodes':2>") },
        { "ours, with times", Json((t, n, v) => $"{t:s}+0000 rcnet/default/{n}/reading {Survey(t, n, v)}") },
    };

    public static TheoryData<string, string> UndatedForms => new()
    {
        { "ours", Json(Survey) },
        { "ours, sent twice", Json((t, n, v) => $"{Survey(t, n, v)}\n{Survey(t, n, v)}") },
        { "our states", Json((t, n, v) => $"rcnet/default/{n}/state {State(t, n, v)}") },
        { "all our topics", Json((t, n, v) => $"rcnet/x/{n}/status online\nrcnet/x/{n}/reading {Survey(t, n, v)}\nrcnet/x/{n}/state {State(t, n, 5)}\nrcnet/x/{n}/decision <'node':'{n}','round':5,'decision':'change','firstId':4,'statistic':7.9>") },
        { "ESPHome's log", Each("", (t, n, v) => $"[{t:T}][D][sensor:094]: '{n}': Sending state {v} °C with 1 decimals") },
        { "a plotter's labels", Wide("", (t, a, b) => $"{t:T}.483 -> a:{a},b:{b}") },
        { "a board's milliseconds", Quote(Wide("", (t, a, b) => $"<'millis':{t.Second * 1000},'a':{a},'b':{b}>")) },
    };

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_form_gives_the_same_recording(string form, string text) => AssertReadsAsAAndB(form, text);

    [Theory]
    [MemberData(nameof(UndatedForms))]
    public void Every_form_without_dates_gives_the_same_readings(string form, string text) => AssertReadsAsAAndB(form, text, dated: false);

    [Fact]
    public void Messages_with_no_times_need_a_slot()
    {
        string text = Each("", (_, n, v) => $"home/{n}/temperature {v}");

        Assert.Contains("--slot", Refusal(text));
        AssertReadsAsAAndB("no times", text, FourSeconds, dated: false);
    }

    [Fact]
    public void A_name_may_hold_spaces() => Assert.Equal(
        ["Living room a", "Living room b"], Read(Json((t, n, v) => $"{t:s}Z zigbee2mqtt/Living room {n} <'temperature':{v}>")).Nodes);

    [Fact]
    public void Two_chips_on_one_device_are_two_nodes_unless_one_is_named()
    {
        string text = Json((t, n, v) => $"tele/{n}/SENSOR <'Time':'{t:s}','BME280':<'Temperature':{v}>,'DHT':<'Temperature':5>>");

        Assert.Equal(["a/BME280", "a/DHT", "b/BME280", "b/DHT"], Read(text).Nodes);
        AssertReadsAsAAndB("one chip", text, new() { ValueColumns = ["BME280.Temperature"] });
    }

    [Fact]
    public void Fields_that_are_left_out_are_named_and_can_be_asked_for()
    {
        string text = Json((t, n, v) => $"{t:s}Z home/{n} <'temperature':7,'co2':{v}>");

        Assert.Contains("--value-column names them: co2", Assert.Single(Read(text).Warnings));
        AssertReadsAsAAndB("co2", text, new() { ValueColumns = ["co2"] });
    }

    [Fact]
    public void A_line_that_was_cut_short_is_named() =>
        Assert.Contains("line 14", Assert.Single(Read(Json(Survey) + "\n{\"node\":\"a\",\"sl").Warnings));

    [Fact]
    public void Payloads_of_several_senders_without_their_topics_are_refused() =>
        Assert.Contains("mosquitto_sub -v", Refusal(Json((t, _, v) => $"<'Time':'{t:s}','Temperature':{v}>")));

    [Fact]
    public void A_whole_document_is_refused_with_the_way_to_make_lines_of_it() =>
        Assert.Contains("jq -c", Refusal("[\n  {\n    \"time\": 1741939200,\n    \"value\": 2\n  }\n]"));

    [Fact]
    public void Binary_gossip_in_a_capture_is_named_as_the_cause() =>
        Assert.Contains("grep -a rcnet/", Refusal($"rcnet-gossip/x/1 \u0001\u0003\0\0{Json(Survey)}"));

    [Fact]
    public void A_node_that_reboots_keeps_its_place_in_time()
    {
        Recording recording = Read(Quote(Lines("", 20, row =>
            $"<'node':'a','slot':{500 + row},'reading':{row},'slotSeconds':4>\n<'node':'b','slot':{row % 10},'reading':{row},'slotSeconds':4>")));

        Assert.Equal(20, recording.SlotCount);
        Assert.Equal(Readings(recording, 0), Readings(recording, 1));
    }

    [Fact]
    public void A_sensor_that_goes_offline_is_held_no_longer()
    {
        Recording recording = Read(
            Quote("""
                2025-03-14T15:00:00Z zigbee2mqtt/a <'temperature':1>
                2025-03-14T15:00:00Z zigbee2mqtt/b <'temperature':5>
                2025-03-14T15:00:08Z zigbee2mqtt/a/availability <'state':'offline'>
                2025-03-14T15:00:16Z zigbee2mqtt/a <'temperature':2>
                """),
            FourSeconds);

        Assert.Equal([1, 1, double.NaN, double.NaN, 2], Readings(recording, 0));
    }

    [Fact]
    public void A_damaged_capture_is_read_or_refused_but_never_crashes()
    {
        var random = new Random(1);
        string[] texts = [.. Forms.Concat(UndatedForms).Concat(TimeFormTests.Forms).Select(form => (string)form[1])];
        for (int trial = 0; trial < 3 * texts.Length; trial++)
        {
            string text = texts[trial % texts.Length];
            string lost = text.Substring(random.Next(text.Length - 4), random.Next(1, 4));
            text = text.Replace(lost, random.GetString(",;\t \"\n#-:.e09aT/{}[]\\", random.Next(3)));

            Exception error = Record.Exception(() => Read(text, trial % 3 == 0 ? FourSeconds : null));
            Assert.True(error is null or InputException, $"{text}\n{error}");
        }
    }

    private static string Survey(DateTime time, string node, double value) =>
        $"<'node':'{node}','slot':{(time.Second / 4) + (1000 * node[0])},'reading':{value},'quantity':'temperature','slotSeconds':4>";

    private static string State(DateTime time, string node, double value) =>
        $"<'node':'{node}','id':3,'reading':{value},'statistic':1.2,'liveNodes':2,'neighbours':[<'id':2,'loss':0.2>],'uptimeSeconds':{time.Second + node[0]}>";

    private static string Json(Func<DateTime, string, double, string> line) => Quote(Each("", line));

    private static string Quote(string text) => text.Replace('\'', '"').Replace('<', '{').Replace('>', '}');
}
