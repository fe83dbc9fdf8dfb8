using System.IO.Compression;
using System.Text;
using RcFirmware.Core;
using RcFirmware.Desktop.Text;
using RcFirmware.Testing;

namespace RcFirmware.Desktop.Tests.Text;

public sealed class TextFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1200, false)]
    [InlineData(1200, true)]
    [InlineData(1201, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Every_encoding_and_line_ending_gives_the_same_text(int codePage, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        string padding = new('x', 100_000);
        File.WriteAllBytes(_folder.PathOf("a"), [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes($"{padding}\r\nKüche °C €\rend\n")]);

        Assert.Equal($"{padding}\nKüche °C €\nend\n", TextFile.ReadAllText(_folder.PathOf("a")));
    }

    [Fact]
    public void A_stray_byte_does_not_garble_the_rest_of_a_UTF8_file()
    {
        File.WriteAllBytes(_folder.PathOf("a"), [.. "Küche °C "u8, 0xFF]);

        Assert.StartsWith("Küche °C", TextFile.ReadAllText(_folder.PathOf("a")));
    }

    [Fact]
    public void What_cannot_be_read_is_refused_with_its_cause()
    {
        using (var archive = new GZipStream(File.Create(_folder.PathOf("a.gz")), CompressionLevel.Optimal))
        {
            archive.Write("time,a\n1,2\n"u8);
        }

        Assert.Contains("not a text file", Refusal(_folder.PathOf("a.gz")));
        Assert.Contains("no such file", Refusal(_folder.PathOf("absent")));
        Assert.Contains("is a folder", Refusal(_folder.Root));
        Assert.Contains("limit of 1 MB", Refusal(_folder.Write("huge", new string('x', 2 << 20))));
    }

    private static string Refusal(string path) => Assert.Throws<InputException>(() => TextFile.ReadAllText(path)).Message;
}
