namespace RcFirmware.Recordings.Tests;

public sealed class TimeFormTests : SameRecordingFixture
{
    public static TheoryData<string, string> Forms => new()
    {
        { "offset in the heading", Wide("\"Date Time, GMT-07:00\",a,b", (t, a, b) => $"{t.AddHours(-7):MM/dd/yy hh:mm:ss tt},{a},{b}") },
        { "short offset", Wide("Time (UTC+5:30),a,b", (t, a, b) => $"{t.AddHours(5.5):s},{a},{b}") },
        { "abbreviation in the heading", Wide("time_EDT,a,b", (t, a, b) => $"{t.AddHours(-4):s},{a},{b}") },
        { "zone under the heading", Wide("time,a,b\nUTC+01:00,°C,hPa", (t, a, b) => $"{t.AddHours(1):s},{a},{b}") },
        { "zone in a note", Wide("# Time zone: UTC-03:00\ntime,a,b", (t, a, b) => $"{t.AddHours(-3):s},{a},{b}") },
        { "zone in a table of notes", Wide("latitude,timezone\n52.5,CET\n\ntime,a,b", (t, a, b) => $"{t.AddHours(1):s},{a},{b}") },
        { "zone in a column", Wide("time,tz,a,b", (t, a, b) => $"{t.AddHours(-5):s},EST,{a},{b}") },
        { "a column with a zone wins", Wide("Date,ISO,a,b", (t, a, b) => $"{t.AddHours(-4):s},{t:s}Z,{a},{b}") },
        { "a heading with a zone wins", Wide("Local,Time (UTC),a,b", (t, a, b) => $"{t.AddHours(2):s},{t:s},{a},{b}") },
        { "and beats a split local time", Wide("Date,Time,UTC,a,b", (t, a, b) => $"{t:yyyy-MM-dd},{t.AddHours(2):T},{t:s}Z,{a},{b}") },
        { "underscore", Stamped("yyyyMMdd_HHmmss") },
        { "basic ISO", Stamped("yyyyMMdd'T'HHmmss'Z'") },
        { "file name", Stamped("yyyy-MM-dd_HH-mm-ss") },
        { "all dashes", Stamped("yyyy-MM-dd-HH-mm-ss") },
        { "dots", Stamped("dd.MM.yyyy HH.mm.ss") },
        { "unpadded", Stamped("yyyy/M/d H:m:s") },
        { "short year first", Stamped("yy-MM-dd HH:mm:ss") },
        { "short and compact", Stamped("yyMMdd_HHmmss") },
        { "with milliseconds", Stamped("yyyyMMddHHmmssfff") },
        { "milliseconds after a colon", Stamped("yyyy-MM-dd HH:mm:ss:fff") },
        { "letters", Stamped("yyyy-MM-dd HH'h'mm'm'ss's'") },
        { "a weekday between", Stamped("yyyy/M/d (dddd) H:m:s") },
        { "the clock first", Wide("a,b,time", (t, a, b) => $"{a},{b},{t:H:m:s d/M/yyyy}") },
        { "compact, day first", Stamped("ddMMyyyy_HHmmss") },
        { "a letter for PM", Stamped("M/d/yy h:mm:ss t") },
        { "a zone's long name", Wide("Time (Pacific Standard Time),a,b", (t, a, b) => $"{t.AddHours(-8):s},{a},{b}") },
        { "a bare note of the zone", Wide("All times UTC+10\ntime,a,b", (t, a, b) => $"{t.AddHours(10):s},{a},{b}") },
        { "Unix time beside local", Wide("local time,stamp,a,b", (t, a, b) => $"{t.AddHours(2):s},{Unix(t)},{a},{b}") },
        { "a GPS's digits", Wide("date,time,a,b", (t, a, b) => $"{t:ddMMyy,HHmmss},{a},{b}") },
        { "days and a fraction", Wide("date,time,a,b", (t, a, b) => $"{t.Date.ToOADate()},{t.TimeOfDay.TotalDays:F7},{a},{b}") },
        { "ctime", Stamped("ddd MMM d HH:mm:ss yyyy") },
        { "date(1)", Stamped("ddd MMM d HH:mm:ss 'UTC' yyyy") },
        { "Apache", Stamped("[dd/MMM/yyyy:HH:mm:ss +0000]") },
        { "JavaScript", Stamped("ddd MMM dd yyyy HH:mm:ss 'GMT+0000 (Coordinated Universal Time)'") },
        { "IFTTT", Stamped("'\"'MMMM d, yyyy 'at' hh:mm:sstt'\"'") },
        { "German month", Stamped("d. 'März' yyyy HH:mm:ss") },
        { "Japanese", Stamped("yyyy年M月d日 HH:mm:ss") },
        { "a comma within", Stamped("M/d/yyyy, h:mm:ss tt") },
        { "two commas within", Stamped("MMM d, yyyy, h:mm:ss tt") },
        { "words among spaces", Wide("time a b", (t, a, b) => $"{t:ddd d MMM yyyy h:mm:ss tt} {a} {b}") },
        { "two names over them", Wide("Date Time a b", (t, a, b) => $"{t:M/d/yyyy h:mm:ss tt} {a} {b}") },
        { "six columns", Wide("Year,Month,Day,Hour,Minute,Second,a,b", (t, a, b) => $"{t:yyyy,M,d,H,m,s},{a},{b}") },
        { "a buoy's", Wide("#YY MM DD hh mm ss a b\n#yr mo dy hr mn s degC hPa", (t, a, b) => $"{t:yyyy MM dd HH mm ss} {a} {b}") },
        { "day first, apart", Wide("day,month,year,time,a,b", (t, a, b) => $"{t:d,M,yy,HH:mm:ss},{a},{b}") },
        { "date, then parts", Wide("date,hour,min,sec,a,b", (t, a, b) => $"{t:yyyy-MM-dd,H,m,s},{a},{b}") },
        { "day of the year", Wide("year,doy,time,a,b", (t, a, b) => $"{t.Year},{t.DayOfYear},{t:HHmmss},{a},{b}") },
        { "two columns of digits", Wide("date,time,a,b", (t, a, b) => $"{t:yyyyMMdd,Hmmss},{a},{b}") },
        { "a dotted clock", Wide("Datum;Zeit;a;b", (t, a, b) => $"{t:dd.MM.yyyy;HH.mm.ss};{a};{b}") },
        { "a date padded with midnight", Wide("Date,Time,a,b", (t, a, b) => $"{t.Date:s},{t:T},{a},{b}") },
        { "PM apart", Wide("Date,Time,,a,b", (t, a, b) => $"{t:M/d/yyyy,h:mm:ss,tt},{a},{b}") },
        { "Unix time under any name", Wide("a,b,when", (t, a, b) => $"{a},{b},{Unix(t)}") },
        { "the date in a note", Wide("Date: 2025-03-14\ntime,a,b", (t, a, b) => $"{t:T},{a},{b}") },
        { "the start in a note", Wide("Start time,2025-03-14 15:00:00\ntime (s),a,b", (t, a, b) => $"{t.Second},{a},{b}") },
        { "a terminal's dates", Wide("a,b", (t, a, b) => $"[{t:yyyy-MM-dd HH:mm:ss.fff}] {a},{b}") },
    };

    public static TheoryData<string, string> UndatedForms => new()
    {
        { "Arduino", Wide("14:59:59.100 -> Starting up\n14:59:59.200 -> a,b", (t, a, b) => $"{t:T}.483 -> {a},{b}") },
        { "Arduino with tabs", Wide("14:59:59.200 -> a\tb", (t, a, b) => $"{t:T}.483 -> {a}\t{b}") },
        { "Arduino with spaces", Wide("14:59:59.200 -> a b", (t, a, b) => $"{t:T}.483 -> {a} {b}") },
        { "PlatformIO", Wide("a;b", (t, a, b) => $"{t:T}.483 > {a};{b}") },
        { "the unit under the heading", Wide("time,a,b\nms,°C,hPa", (t, a, b) => $"{t.Second * 1000},{a},{b}") },
        { "the unit in each cell", Wide("time,a,b", (t, a, b) => $"{t.Second * 1000} ms,{a},{b}") },
        { "the unit first", Wide("Minutes since start,a,b", (t, a, b) => $"{t.Second / 60.0},{a},{b}") },
        { "t with a unit", Wide("t [ms],a,b", (t, a, b) => $"{t.Second * 1000},{a},{b}") },
        { "minutes and seconds", Wide("Time (mm:ss),a,b", (t, a, b) => $"75:{t:ss},{a},{b}") },
        { "a long stopwatch", Wide("elapsed,a,b", (t, a, b) => $"125:00:{t:ss},{a},{b}") },
    };

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_spelling_gives_the_same_times(string form, string text) => AssertReadsAsAAndB(form, text);

    [Theory]
    [MemberData(nameof(UndatedForms))]
    public void Every_spelling_without_a_date_gives_the_same_pace(string form, string text) => AssertReadsAsAAndB(form, text, dated: false);

    [Theory]
    [InlineData("Time(DD/MM/YYYY H:mm:ss),a", 3, 4)]
    [InlineData("Date (mm/dd/yyyy),a", 4, 3)]
    [InlineData("Zeit,a\nTT/MM/JJJJ,°C", 3, 4)]
    [InlineData("Date format: M/D/YYYY\ntime,a", 4, 3)]
    public void A_stated_order_of_dates_is_used(string header, int month, int day) =>
        Assert.Equal(new DateTime(2025, month, day), Read(Lines(header, 5, row => $"04/03/2025 0:0{row},7.5")).TimeOf(0));

    [Theory]
    [InlineData("dd/MM/yyyy hh:mm:ss tt", 97)]
    [InlineData("d.M.yyyy H:m:s", 97)]
    [InlineData("yyyyMMdd_HHmm", 420)]
    public void Times_run_on_through_hours_and_days(string format, int stepSeconds)
    {
        DateTime[] times = [.. Enumerable.Range(0, 400).Select(row => Start.AddSeconds(row * stepSeconds))];
        Recording recording = Read(Lines("time,a", times.Length, row => $"{times[row].ToString(format, null)},7.5"));

        Assert.Equal(times, Enumerable.Range(0, recording.SlotCount).Select(recording.TimeOf));
    }

    [Fact]
    public void Parts_with_no_header_are_a_time() => AssertSame(Read(Wide("", (t, a, b) => $"{t:yyyy,M,d,H,m,s},{a},{b}")));

    [Fact]
    public void Dates_with_no_year_take_it_from_when_the_file_was_saved()
    {
        string path = Folder.Write("log.txt", Wide("", (t, a, b) => $"{t:MMM d HH:mm:ss} {a} {b}"));
        File.SetLastWriteTimeUtc(path, new DateTime(2026, 1, 5));
        Recording recording = Reading.RecordingReader.Read([path], new());

        AssertSame(recording);
        Assert.Contains("no year", Assert.Single(recording.Warnings));
    }

    [Theory]
    [InlineData("time,a,b", "'W11 Fri' HH~mm~ss")]
    [InlineData("", "yyyy~MM~dd~HH~mm~ss")]
    [InlineData("when,a,b", "dd 'Thermidor' yyyy HH:mm:ss")]
    [InlineData("day,time,a,b", "dd~MM~yyyy,HH:mm:ss")]
    [InlineData("time,a,b", "yyMMddHHmmss")]
    public void A_time_that_cannot_be_read_is_refused_and_the_advice_works(string header, string format)
    {
        string text = Wide(header, (t, a, b) => $"{t.ToString(format, null)},{a},{b}");
        var slot = new RecordingOptions { Slot = TimeSpan.FromSeconds(4) };

        Assert.Matches("is not a time that can be read.*--time-column none and --slot", Refusal(text, slot));
        AssertSame(Read(text, slot with { TimeColumns = [RecordingOptions.None] }), dated: false);
    }

    [Fact]
    public void An_ambiguous_zone_is_settled_by_the_flag()
    {
        string text = Wide("time,a,b", (t, a, b) => $"{t.AddHours(5.5):s} IST,{a},{b}");

        Assert.Contains("--time-zone +05:30", Refusal(text));
        AssertSame(Read(text, new() { TimeZone = Zones.Find("+05:30") }));
    }

    [Theory]
    [InlineData("-07:00", -7)]
    [InlineData("UTC+2", 2)]
    [InlineData("GMT-0330", -3.5)]
    [InlineData("PDT", -7)]
    public void A_zone_may_be_an_offset(string name, double hours) => Assert.Equal(hours, Zones.Find(name).BaseUtcOffset.TotalHours);

    [Fact]
    public void A_boards_milliseconds_are_not_taken_for_a_sensor()
    {
        Recording recording = Read(Lines("", 20, row => $"{(4000 * row) + (row % 3)},7.5,8.5"), new() { Slot = TimeSpan.FromSeconds(4) });

        Assert.Equal(["column2", "column3"], recording.Nodes);
        Assert.Contains("column1", Assert.Single(recording.Warnings));
    }

    private static string Stamped(string format) => Wide("time,a,b", (t, a, b) => $"{t.ToString(format, null)},{a},{b}");
}
