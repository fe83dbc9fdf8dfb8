using RcFirmware.Core;
using RcFirmware.Desktop.Files;
using RcFirmware.Desktop.Text;
using RcFirmware.Testing;

namespace RcFirmware.Desktop.Tests.Files;

public sealed class SafeWriterTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Writing_makes_the_folder_and_leaves_only_the_file()
    {
        SafeWriter.Write([Plain("new/a.csv", "né")]);
        SafeWriter.Write([Plain("new/a.csv", "né")]);

        Assert.Equal("né"u8.ToArray(), File.ReadAllBytes(Assert.Single(Directory.GetFiles(_folder.PathOf("new")))));
    }

    [Fact]
    public void A_failure_in_one_file_leaves_all_as_they_were()
    {
        _folder.Write("a", "old a");
        _folder.Write("b", "old b");
        var failing = new OutputFile(_folder.PathOf("b"), Enumerable.Range(0, 9).Select(part =>
            part < 8 ? new string('x', 50_000) : throw new OperationCanceledException()));

        Assert.Throws<OperationCanceledException>(() => SafeWriter.Write([Plain("a", "new"), failing]));
        Assert.Equal(["old a", "old b"], Directory.GetFiles(_folder.Root).Order().Select(File.ReadAllText));
    }

    [Fact]
    public void Each_version_that_cannot_be_made_again_gets_its_own_copy()
    {
        Array.ForEach(["one", "two", "three"], text => SafeWriter.Write([Plain("a", text)]));

        Assert.Equal(["three", "one", "two"], new[] { "a", "a.1.bak", "a.2.bak" }.Select(Text));
    }

    [Fact]
    public void A_command_replaces_its_own_plot_and_table_without_copies()
    {
        Plot("one");

        Assert.Empty(Plot("two"));
        Assert.Equal("two", Text("a.csv"));
        Assert.Equal(2, Directory.GetFiles(_folder.Root).Length);
    }

    [Theory]
    [InlineData("a.svg", "one", "eno")]
    [InlineData("a.svg", " -->\n", " -->\nmine")]
    [InlineData("a.svg", " -->\n", " mine -->\n")]
    [InlineData("a.csv", "one", "eno")]
    public void An_edit_anywhere_is_kept(string name, string text, string edit)
    {
        Plot("one");
        string edited = Text(name).Replace(text, edit);
        _folder.Write(name, edited);

        Assert.Contains(new KeptCopy(_folder.PathOf(name), _folder.PathOf(name + ".1.bak")), Plot("two"));
        Assert.Equal(edited, Text(name + ".1.bak"));
    }

    [Fact]
    public void The_output_of_another_command_is_kept()
    {
        Plot("one", "replay");

        Assert.Equal(2, Plot("two").Count);
    }

    [SkippableFact]
    public void A_secret_is_kept_and_stays_private()
    {
        Skip.If(OperatingSystem.IsWindows());
        SafeWriter.Write([Plain("key", "old") with { HoldsSecret = true, Comments = CommentStyle.Settings }], "calibrate");
        SafeWriter.Write([Plain("key", "new") with { Comments = CommentStyle.Settings }], "calibrate");

        Assert.Equal("old", Text("key.1.bak"));
        Assert.All(
            new DirectoryInfo(_folder.Root).GetFiles(),
            file => Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, file.UnixFileMode));
    }

    [SkippableFact]
    public void An_input_is_refused_by_any_of_its_names()
    {
        Skip.If(OperatingSystem.IsWindows(), "Making a link needs a privilege on Windows.");
        TextFile.ReadAllText(_folder.Write("in", "mine"));
        File.CreateSymbolicLink(_folder.PathOf("link"), "in");
        Directory.CreateSymbolicLink(_folder.PathOf("here"), ".");

        Assert.All(["in", "link", "here/in", "here/link"], name => Assert.Contains("an input", Refusal(Plain(name, "x"))));
        Assert.Equal("mine", Text("in"));
    }

    [Fact]
    public void An_input_that_is_brought_up_to_date_is_kept_where_the_command_chooses()
    {
        TextFile.ReadAllText(_folder.Write("in", "mine"));
        SafeWriter.Write([Plain("in", "new") with { UpdatesInput = true, CopyPath = _folder.PathOf("previous/1/in") }]);

        Assert.Equal(("new", "mine"), (Text("in"), Text("previous/1/in")));
    }

    [Theory]
    [InlineData("other.db")]
    [InlineData("other.db-wal")]
    public void No_part_of_a_database_is_replaced(string name)
    {
        _folder.Write("other.db", "SQLite format 3\0 and its pages");

        Assert.Contains("database", Refusal(Plain(name, "x")));
    }

    [Fact]
    public void Two_results_cannot_share_a_name() => Assert.Contains("its own name", Refusal(Plain("a", "1"), Plain("./a", "2")));

    private static string Refusal(params OutputFile[] files) => Assert.Throws<InputException>(() => SafeWriter.Write(files)).Message;

    private OutputFile Plain(string name, string text) => new(_folder.PathOf(name), text);

    private string Text(string name) => File.ReadAllText(_folder.PathOf(name));

    private IReadOnlyList<KeptCopy> Plot(string text, string command = "simulate") =>
        SafeWriter.Write([Plain("a.svg", $"<svg>{text}</svg>") with { Comments = CommentStyle.Markup }, Plain("a.csv", text)], command);
}
