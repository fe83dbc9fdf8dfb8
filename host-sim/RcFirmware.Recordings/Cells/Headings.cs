using System.Text.RegularExpressions;
using RcFirmware.Desktop.Messages;

namespace RcFirmware.Recordings.Cells;

/// <summary>What the name of a column or a field says that it holds.</summary>
internal static partial class Headings
{
    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace;

    /// <summary>
    /// Of whose readings a row holds. The likelier stand first. All are as <see cref="Names.Key"/> gives them.
    /// </summary>
    public static readonly string[] Node =
    [
        "entityid", "node", "nodeid", "nodename", "sensorid", "moteid", "deviceid", "stationid", "boardid", "feedid",
        "sensor", "mote", "device", "board", "id",
    ];

    /// <summary>With numbers under them these could be sensors, so they name nodes only above text.</summary>
    public static readonly string[] NodeIfText =
        [
            "entity", "sensorname", "devicename", "friendlyname", "host", "station", "room", "location", "topic",
            "tags", "name",
        ];

    public static readonly string[] Value = ["value", "state", "reading"];

    public static readonly string[] Quantity = ["field", "quantity", "metric", "variable", "parameter"];

    /// <summary>The whole name is one that times have.</summary>
    public static bool IsTime(string name) => TimeName().IsMatch(Names.Key(name));

    /// <summary>Looser: enough to know a header by, above a column that is known to hold times.</summary>
    public static bool MentionsTime(string name) => IsTime(name) || TimeWord().IsMatch(name);

    public static bool IsCounter(string name) => CounterName().IsMatch(Names.Key(name));

    public static bool IsPlace(string name) =>
        Names.Key(name) is "lat" or "lon" or "lng" or "latitude" or "longitude" or "ele" or "elevation" or "location";

    /// <summary>It would name the nodes if its cells differed. In a file of one logger they do not.</summary>
    public static bool IsIdentifier(string name) => Identifier().IsMatch(Names.Key(name));

    /// <summary>A number about the device itself: its battery, its radio or its memory.</summary>
    public static bool IsDeviceState(string name) =>
        MeasureName.Of(name) is null && DeviceState().IsMatch(NameWords.WithoutUnit(name).Trim());

    /// <summary>A unit, or the like from a logger's rows under the names.</summary>
    public static bool IsUnit(string cell) => Unit().IsMatch(cell);

    [GeneratedRegex(
        """
        ((?<!\p{L})|(?<=(?-i:\p{Ll}))(?=(?-i:\p{Lu})))
        (v?batt?(ery|erie)?|ubat|akku|volt(age|s)?|vcc|vdd|rssi|snr|lqi|link_?quality
        |signal[\ _]?strength|(free_?)?heap)
        ([\ _.-]?(level|low|ok|m?v|volt(age|s)?|pct|percent|%|dbm|min|avg|\d+))*$
        """,
        Options)]
    private static partial Regex DeviceState();

    [GeneratedRegex(
        """
        ^(sensor|device|node|logger|probe|tag|transmitter|unit)(id|no|nr|num|number|name|serial|sn|mac|address)$
        | ^(serial(no|nr|num|number)?|sn|mac(addr|address)?|(dev)?eui|ieee(addr|address)?)$
        """,
        Options)]
    private static partial Regex Identifier();

    // A bare "t" is left out: it is as often a temperature.
    [GeneratedRegex(
        """
        ^(unix|utc|gmt|local|elapsed|up|date|rel|relative|abs|absolute|run|mess|log|iso)?
        ( time|date|datum|stamp|timestamp|epoch|elapsed|zeit|uhrzeit|zeitstempel|fecha|hora|heure|unix|ts|tst|iso8601
        | (created|recorded|received|measured)at|lastseen|lastchanged|lastupdated
        | millis|micros|milliseconds|seconds|secs)
        (utc|gmt|local|unix|s|sec|seconds|ms|millis|us|ns|min|minutes|h|hours|days)?$ | ^t(s|ms)$
        """,
        Options)]
    private static partial Regex TimeName();

    [GeneratedRegex("time|date|datum|zeit|fecha|hora|heure|stamp|year|^yy", Options)]
    private static partial Regex TimeWord();

    [GeneratedRegex(
        @"^(|n|no|nr|num|number|row|line|record|rec|seq|sequence|count|counter|sample|scan|reading|measurement|index|idx
        |slot|table|result|uuid|(entry|row|record|feed|message)?id|unnamed0)$",
        Options)]
    private static partial Regex CounterName();

    [GeneratedRegex(
        @"^([(\[°º%℃℉].*|\*?[CFK]|deg(rees?)?[\ _]?[CF]?|celsius|fahrenheit|[hk]?Pa|mb(ar)?|inHg|mmHg
        |m?V|volts?|ppm|lux|percent|m?s|sec|min|TS|RN|Smp|Avg|Max|Tot|yr|mo|dy|hr|mn)$",
        Options)]
    private static partial Regex Unit();
}
