using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;
using RcFirmware.Recordings;
using RcFirmware.Recordings.Reading;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

/// <summary>Sensors as they really behave. A bridge and a replay of its capture must agree on each.</summary>
public sealed class BridgeCaseTests : IDisposable
{
    private const string Tasmota = "tele/+/SENSOR";
    private const string EspHome = "+/sensor/+/state";
    private const string Zigbee = "zigbee2mqtt/+";
    private const string Both = "temperature,humidity";

    private static readonly Dictionary<string, Row> Rows = new()
    {
        ["tasmota-deep-sleep.tsv"] = new(Tasmota, "hall=23 loft=24 shed=25") { Alarms = ["ChangeUp"] },
        ["tasmota-deep-sleep-capture.txt"] = new(Tasmota, "hall=22 loft=23") { Slot = "30s", Alarms = ["ChangeUp"] },
        ["esphome-never-online.tsv"] = new(EspHome, "hall=21"),
        ["z2m-cached-state.tsv"] = new(Zigbee, "hall=21 loft=20 shed=21.1") { Settings = "zigbee.conf" },

        // The hours around the report of 0. These settings allow a false alarm a day, and the morning has one.
        ["zigbee-one-zero.txt"] = new(Zigbee, null) { Settings = "zigbee.conf", Slot = "60s", Lines = 46..72 },
        ["z2m-rename.tsv"] = new(Zigbee, "hall=19 hall_old=21 loft=20") { Settings = "zigbee.conf", Ended = ["shed="] },
        ["tasmota-probe-renumbered.tsv"] = new(Tasmota, "tank/DS18B20-1= tank/DS18B20-2=18 tank/DS18B20-3=23"),
        ["tasmota-ble-order.tsv"] = new(Tasmota, "ble/ATC0000aa=20.1 ble/ATC0000bb=18.1"),
        ["tasmota-zigbee-rejoin.tsv"] = new(Tasmota, "ble/ATC0000aa=20.1 ble/ATC0000bb=18.1 hall=21.3 loft=19.4 plug=41.2 shed=9.4"),
        ["ble-two-gateways.tsv"] = new("home/+/BTtoMQTT/+", "A4:C1:38:00:00:01=21.3 A4:C1:38:00:00:02=") { Fields = "tempc", NodeField = "id" },
        ["rtl433-events-capture.txt"] = new("rtl_433/+/events", "41=21.2 77=17.8") { Slot = "60s" },
        ["rtl433-devices.tsv"] = new(
            "rtl_433/+/devices/#", "pi/Acurite-Tower/A/500=20.1,45 pi/Nexus-TH/1/143=21.4,45 pi/Nexus-TH/1/71=21.3,45 pi/Nexus-TH/2/90=17.8,45")
        {
            Fields = Both,
            NeedsFilter = true,
        },
        ["tasmota-fahrenheit.txt"] = new(Tasmota, "hall=21.1 loft=21.8") { Slot = "60s" },
        ["statestream-unit.tsv"] = new("ha/sensor/+/state", "hall=21"),
        ["ruuvi-pascals.tsv"] = new("ruuvi/+/+", "C8:00:00:00:00:01/F4:00:00:00:00:01=21.5,44.2,100870 C8:00:00:00:00:01/F4:00:00:00:00:02=22.5,44.2,100870")
        {
            Fields = $"{Both},pressure",
            Note = "--scale pressure:0.01",

            // At the last line every sensor goes offline, which leaves no readings to compare.
            Lines = ..^1,
            NeedsFilter = true,
        },
        ["z2m-left-out.tsv"] = new(Zigbee, "hall=21 kettle plug=38") { Note = "--field temperature=temperature+temperature_1+temperature_2" },
        ["esphome-names.tsv"] = new(EspHome, "hall/bme280=21.3 keller=12 loft/loft=19.1 salon=20") { Note = "internal_temperature" },
        ["plain-left-out.tsv"] = new("home/+/temperature", "hall=21.5 loft=19.5 shed=12.5"),
        ["z2m-attribute-output.tsv"] = new("zigbee2mqtt/#", "loft=21.5") { Note = "comfort_temperature_max" },
        ["shelly-gen2.tsv"] = new("+/events/rpc", "shellyhtg3-aa01=21.4,47.5 shellyhtg3-aa02=19.7,47.5") { Fields = "temperature=tC,humidity=rh", NeedsFilter = true },
        ["zwave-value.tsv"] = new("zwave/+/sensor_multilevel/endpoint_0/+", "hall=21.2,44 loft=19.4,44") { Fields = Both },
    };

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Captures => [.. Rows.Keys];

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [MemberData(nameof(Captures))]
    public void A_bridge_and_a_replay_give_the_right_nodes_units_and_alarms(string file)
    {
        Row row = Rows[file];
        var messages = new BridgeCase(file, row.Settings, row.Slot, row.Lines);
        var options = new ReaderOptions([row.Filter], [.. row.Fields.Split(',').Select(Field.Named)]) { NodeField = row.NodeField };
        BridgeCase.Result live = messages.Play(options, _folder);
        BridgeCase.Result replayed = messages.Replay(options, _folder, row.NeedsFilter);

        Assert.Equal(row.Nodes ?? string.Join(' ', replayed.Nodes), string.Join(' ', live.Nodes));
        Assert.Equal([.. live.Nodes, .. row.Ended], replayed.Nodes);
        Assert.Equal(row.Alarms, live.Alarms);
        Assert.Equal(live.Alarms, replayed.Alarms);
        Assert.All([live.Notes, replayed.Notes], notes => Assert.Contains(row.Note, notes));
    }

    [SkippableTheory]
    [InlineData("tasmota-clock-1970.txt", "hall loft shed", 300, 1, "the clock of tele/loft/SENSOR is not set")]
    [InlineData("rtl433-bursts.jsonl", "9 41 77 102", 70, 0, "counts once")]
    [InlineData("battery-column.tsv", "TMP1 TMP2", 300, 0, "--columns names them: Vbatt")]
    [InlineData("serial-no.csv", "KX00A KX01A KX02A KX03A KX04A KX05A KX06A KX07A KX08A KX09A KX10A KX11A", 600, 0, "'Serial_No'")]
    public void A_log_gives_its_sensors_and_says_what_it_assumed(string file, string nodes, double slotSeconds, int alarms, string warning)
    {
        Recording recording = RecordingReader.Read([BridgeCase.PathOf(file)], new() { ValueColumns = file.EndsWith("jsonl", StringComparison.Ordinal) ? ["temperature"] : [] });

        Assert.Equal(nodes, string.Join(' ', recording.Nodes));
        Assert.Equal(slotSeconds, recording.Slot.TotalSeconds, tolerance: 0.15 * slotSeconds);
        Assert.Equal(alarms, BridgeCase.AlarmsOf(recording, SettingsFile.Parse($"threshold = 10\nsigma = 0.2\nslot = {recording.Slot.TotalSeconds}s", "test")).Length);
        Assert.Contains(recording.Warnings, each => each.Contains(warning));
    }

    /// <param name="Nodes">With their last readings.</param>
    private sealed record Row(string Filter, string Nodes)
    {
        public string Fields { get; init; } = "temperature";

        public string NodeField { get; init; }

        public string Settings { get; init; }

        public string Slot { get; init; } = "250ms";

        public string[] Alarms { get; init; } = [];

        public Range Lines { get; init; } = ..;

        public string Note { get; init; } = "";

        /// <summary>Nodes that a bridge has stopped, and a recording keeps with no readings.</summary>
        public string[] Ended { get; init; } = [];

        /// <summary>The topics alone do not show which levels the user would leave to a wildcard.</summary>
        public bool NeedsFilter { get; init; }
    }
}
