using RcFirmware.Recordings.Reading;

namespace RcFirmware.Recordings.Tests;

public sealed class TableFormTests : SameRecordingFixture
{
    public static TheoryData<string, string> Forms => new()
    {
        { "plain", Wide("time,a,b", (t, a, b) => $"{t:s}Z,{a},{b}") },
        { "columns reversed", Wide("b,a,time", (t, a, b) => $"{b},{a},{t:s}") },
        { "quoted and spaced", Wide("\"time\", \"a\", \"b\"", (t, a, b) => $"\"{t:s}\", \"{a}\", \" {b} \"") },
        { "semicolons, decimal commas", Wide("sep=;\nZeit;a;b", (t, a, b) => $"{t:dd.MM.yyyy HH:mm:ss};" + $"{a};{b}".Replace('.', ',')) },
        { "quoted decimal commas", Wide("time,a,b", (t, a, b) => $"{t:s}," + $"\"{a}\",\"{b}\"".Replace('.', ',')) },
        { "grouped thousands", Wide("time\ta\tb", (t, a, b) => $"{t:s}\t{a}\t{b:#,0.##}") },
        { "spaces", Wide("# time a b", (t, a, b) => $"  {t:yyyy-MM-dd HH:mm:ss}   {a} {b}") },
        { "spaces, decimal commas", Wide("time a b", (t, a, b) => $"{t:s} {a} {b}".Replace('.', ',')) },
        { "title and units", Wide("Cellar log,,\nExported,2025-03-15,\n\ntime,a,b\n,°C,hPa", (t, a, b) => $"{t:s},{a},{b},\n,,") },
        { "units in cells", Wide("time,a,b", (t, a, b) => $"{t:s},{a} °C,{b}hPa").Replace("-3 ", "−3 ") },
        { "carriage returns", Wide("time,a,b", (t, a, b) => $"{t:s},{a},{b}").Replace('\n', '\r') },
        { "split date and time", Wide("Date,Time,a,b", (t, a, b) => $"{t:M/d/yy},{t:h:mm:ss tt},{a},{b}") },
        { "day first", Wide("time,a,b", (t, a, b) => $"{t:dd/MM/yyyy HH:mm:ss},{a},{b}") },
        { "month name", Wide("time,a,b", (t, a, b) => $"{t:d MMM yyyy HH:mm:ss},{a},{b}") },
        { "offset", Wide("time,a,b", (t, a, b) => $"{t.AddHours(5.5):s}.000000000+0530,{a},{b}") },
        { "zone name", Wide("time,a,b", (t, a, b) => $"{t.AddHours(1):yyyy-MM-dd HH:mm:ss} CET,{a},{b}") },
        { "Unix seconds", Wide("t,a,b", (t, a, b) => $"{Unix(t)},{a},{b}") },
        { "Unix milliseconds", Wide("a,b,timestamp", (t, a, b) => $"{a},{b},{Unix(t)}000") },
        { "Unix nanoseconds", Wide("time,a,b", (t, a, b) => $"{Unix(t)}000000000,{a},{b}") },
        { "digits only", Wide("time,a,b", (t, a, b) => $"{t:yyyyMMddHHmmss},{a},{b}") },
        { "spreadsheet days", Wide("time,a,b", (t, a, b) => $"{t.ToOADate():F6},{a},{b}") },
        { "a column of notes", Wide("time,a,b,note", (t, a, b) => $"{t:s},{a},{b},\"door, open\"") },
        { "header repeated", Wide("time,a,b", (t, a, b) => $"{t:s},{a},{b}" + (a == -3 ? "\ntime,a,b" : "")) },
        { "rows repeated", Wide("time,a,b", (t, a, b) => $"{t:s},{a},{b}\n{t:s},{a},{b}") },
        { "newest first", Lines("time,a,b", 6, row => $"{Start.AddSeconds(4 * (5 - row)):s},{A[5 - row]},{B[5 - row]}") },
        { "long", Wide("time,node,value", (t, a, b) => $"{t:s}Z,b,{b}\n{t:s}Z,a,{a}") },
        { "long, unaligned", Wide("Time,Sensor,Temp", (t, a, b) => $"{t:s}Z,a,{a}\n{t.AddSeconds(2.3):O},b,{b}") },
        { "long, no header", Wide("", (t, a, b) => $"{t:s}Z,a,{a}\n{t:s}Z,b,{b}") },
        { "wide, unaligned", Wide("time,a,b", (t, a, b) => $"{t:s},{a},\n{t.AddSeconds(1):s},,{b}") },
        { "Home Assistant", Wide("entity_id,state,last_changed", (t, a, b) => $"a,{a},{t:s}.000Z\nb,{b},{t:s}.000Z\ndoor,on,{t:s}.000Z") },
        { "Campbell TOA5", Wide("TOA5,Cellar,CR6,4321,Std.10,CPU:log,55,Data\nTIMESTAMP,RECORD,a,b\nTS,RN,Deg C,hPa\n,,Smp,Avg", (t, a, b) => $"\"{t:s}\",{t.Second / 4},{a},{b}") },
        { "notes as wide as the table", Wide("time,a,b\nlocal,north wall,south wall", (t, a, b) => $"{t:s},{a},{b}") },
        { "names over a repeated quantity", Wide(",a,b\ntime,Temp,Temp", (t, a, b) => $"{t:s},{a},{b}") },
        { "a note with a date", Wide("Date,2025-03-14,Cellar\nWhen,a,b", (t, a, b) => $"{t:s},{a},{b}") },
        { "R's row names", Wide("time\ta\tb", (t, a, b) => $"r{t.Second}\t{t:s}\t{a}\t{b}") },
        { "one name over date and time", Wide("time,a,b", (t, a, b) => $"{t:yyyy-MM-dd},{t:T},{a},{b}") },
        { "an id for each row", Each("id,value,sensor,created_at", (t, n, v) => $"0F{t.Second}{n}X,{v},{n},{t:u}") },
        { "a random id", Each("_id,name,value,time", (t, n, v) => $"{(t.Second * 7919) + n[0]},{n},{v},{t:s}") },
        { "InfluxDB", Wide(InfluxHeader, (t, a, b) => $"{Influx(t, a, "temperature", "a")}\n{Influx(t, b, "temperature", "b")}") },
    };

    private static string InfluxHeader => """
        #group,false,false,true,true,false,false,true,true,true
        #datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,dateTime:RFC3339,double,string,string,string
        #default,_result,,,,,,,,
        ,result,table,_start,_stop,_time,_value,_field,_measurement,place
        """;

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_form_gives_the_same_recording(string form, string text) => AssertReadsAsAAndB(form, text);

    [Fact]
    public void Columns_with_no_header_are_numbered()
    {
        Recording recording = Read(Wide("Cellar log", (t, a, b) => $"{Unix(t)},{a},{b}"));

        Assert.Equal(["column2", "column3"], recording.Nodes);
        AssertSame(recording);
    }

    [Fact]
    public void Columns_are_found_whatever_their_case_and_unit()
    {
        AssertSame(Read(Wide("time,P1 (hPa),other,T_1", (t, a, b) => $"{t:s},{b},7,{a}"), new() { Columns = ["t1", "p1"] }));
    }

    [Fact]
    public void A_quantity_is_chosen_from_a_mixed_export()
    {
        string text = Wide(InfluxHeader, (t, a, b) => string.Join('\n', Influx(t, a, "temp", "a"), Influx(t, b, "temp", "b"), Influx(t, 50, "rh", "a")));

        Assert.Contains("--value-column: temp, rh", Refusal(text));
        AssertSame(Read(text, new() { ValueColumns = ["temp"] }));
    }

    [Fact]
    public void Files_of_one_node_each_are_laid_side_by_side()
    {
        Recording recording = RecordingReader.Read(
            [
                Folder.Write("hall.csv", Wide("time,temp,rh", (t, a, _) => $"{t:s},{a},50")),
                Folder.Write("loft.csv", Wide("time,temp,rh", (t, _, b) => $"{t.AddSeconds(1):s},{b},50")),
            ],
            new() { Columns = ["temp"] });

        Assert.Equal(["hall", "loft"], recording.Nodes);
        AssertSame(recording);
    }

    [Fact]
    public void Sensor_community_files_are_named_by_their_sensor()
    {
        const string Header = "sensor_id;sensor_type;location;lat;lon;timestamp;pressure;altitude;temperature";
        Recording recording = RecordingReader.Read(
            [
                Folder.Write("x.csv", Wide(Header, (t, _, b) => $"1140;BME280;7;48.1;9.2;{t:s};98000.25;;{b}")),
                Folder.Write("y.csv", Wide(Header, (t, a, _) => $"250;BME280;8;48.1;9.2;{t:s};98000.25;;{a}")),
            ],
            new() { ValueColumns = ["temperature"] });

        Assert.Equal(["250", "1140"], recording.Nodes);
        AssertSame(recording);
    }

    [Fact]
    public void A_name_escaped_for_spreadsheets_is_restored()
    {
        Assert.Equal(["=a", "b"], Read(Wide("time,node,value", (t, a, b) => $"{t:s}Z,'=a,{a}\n{t:s}Z,b,{b}")).Nodes);
    }

    private static string Influx(DateTime time, double value, string field, string place) =>
        $",,0,2025-03-01T00:00:00Z,2025-04-01T00:00:00Z,{time:s}Z,{value},{field},climate,{place}";
}
