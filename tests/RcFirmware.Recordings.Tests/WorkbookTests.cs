using System.IO.Compression;
using RcFirmware.Core;
using RcFirmware.Recordings.Reading;

namespace RcFirmware.Recordings.Tests;

public sealed class WorkbookTests : SameRecordingFixture
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    // The places of their formats in the styles below.
    private const int Stamp = 1;
    private const int Date = 2;
    private const int Clock = 3;

    public static TheoryData<string> Sheets =>
    [
        Wide(Row(Text("time"), Text("a"), Text("b")), (t, a, b) => Row(Number(t.ToOADate(), Stamp), Number(a), Number(b))),
        Wide(Row(Text("time"), Text("a"), Text("b")), (t, a, b) => Row(Text($"{t:s}Z"), Text($"{a}"), Number(b))),
        Wide(Row(Text("Cellar")) + Row() + Row(Text("Date"), Text("Time"), Text("a"), Text("b")), (t, a, b) =>
            Row(Number(t.Date.ToOADate(), Date), Number(t.TimeOfDay.TotalDays, Clock), Number(a), Number(b))),
    ];

    [Theory]
    [MemberData(nameof(Sheets))]
    public void The_fullest_sheet_is_read(string rows)
    {
        Recording recording = RecordingReader.Read([Save(rows)], new());

        Assert.Equal(["a", "b"], recording.Nodes);
        AssertSame(recording);
        Assert.Contains("--sheet chooses another: Notes", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void Another_sheet_can_be_named()
    {
        string path = Save((string)Sheets.First<object[]>()[0]);

        Assert.Empty(RecordingReader.Read([path], new() { Sheet = "data" }).Warnings);
        Assert.Contains("no rows of readings", Assert.Throws<InputException>(() => RecordingReader.Read([path], new() { Sheet = "Notes" })).Message);
    }

    [Fact]
    public void Any_other_archive_is_refused()
    {
        string path = Zip(("a.csv", "time,a"));

        Assert.Contains("Unpack an archive", Assert.Throws<InputException>(() => RecordingReader.Read([path], new())).Message);
    }

    private static string Row(params string[] cells) => $"<row>{string.Concat(cells)}</row>";

    private static string Text(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";

    private static string Number(double value, int style = 0) => $"<c s='{style}'><v>{value}</v></c>";

    private string Save(string rows) => Zip(
        ("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>"
            + "<sheet name='Notes' sheetId='1' r:id='rId1'/><sheet name='Data' sheetId='2' r:id='rId2'/></sheets></workbook>"),
        ("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
            + $"<Relationship Id='rId1' Type='{Relations}/worksheet' Target='worksheets/sheet1.xml'/>"
            + $"<Relationship Id='rId2' Type='{Relations}/worksheet' Target='worksheets/sheet2.xml'/></Relationships>"),
        ("xl/styles.xml", $"<styleSheet {Main}><cellXfs>"
            + string.Concat(new[] { 0, 22, 14, 21 }.Select(format => $"<xf numFmtId='{format}' applyNumberFormat='1'/>")) + "</cellXfs></styleSheet>"),
        ("xl/worksheets/sheet1.xml", $"<worksheet {Main}><sheetData>{Row(Text("From the cellar"))}</sheetData></worksheet>"),
        ("xl/worksheets/sheet2.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>"));

    private string Zip(params (string Name, string Text)[] parts)
    {
        using (ZipArchive archive = ZipFile.Open(Folder.PathOf("a.xlsx"), ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in parts)
            {
                using var part = new StreamWriter(archive.CreateEntry(name).Open());
                part.Write(text);
            }
        }

        return Folder.PathOf("a.xlsx");
    }
}
