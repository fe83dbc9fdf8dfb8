using System.Xml.Linq;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class ReproduceCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_quick_run_draws_every_result_figure_and_differs_only_where_we_can_say_why()
    {
        var result = Rcnet.Run(folder.Root, "reproduce", "--quick", "--json").Json();
        string page = File.ReadAllText(folder.PathOf(result.GetProperty("page").GetString()));
        var figures = result.GetProperty("figures").EnumerateArray().ToList();
        var differing = result.GetProperty("comparisons").EnumerateArray().Where(row => !row.GetProperty("agrees").GetBoolean()).ToList();

        Assert.Equal("3.1 3.3 3.4 4.2 4.3 4.4 4.5 4.6 4.7 4.8 5.3 5.4 5.5 5.6 5.7".Split(' '), figures.Select(figure => figure.GetProperty("number").GetString()));
        Assert.All(figures, figure =>
        {
            string image = figure.GetProperty("image").GetString();
            Assert.Contains($"Figure {figure.GetProperty("number")}", XDocument.Load(folder.PathOf(image)).Root.Value);
            Assert.True(File.ReadAllLines(folder.PathOf(figure.GetProperty("csv").GetString())).Length > 18);
            Assert.Contains(Path.GetFileName(image), page);
        });
        Assert.All(differing, row => Assert.True(row.TryGetProperty("note", out _), row.ToString()));
        Assert.All(["λ_U, ring", "score as printed", "γ = 5, consensus"], words => Assert.Contains(differing, row => row.GetProperty("quantity").GetString().Contains(words)));
    }

    [Fact]
    public void A_file_in_the_folders_place_is_refused_at_once_and_kept()
    {
        string path = folder.Write("reproduction", "mine");

        Assert.Equal(2, Rcnet.Run(folder.Root, "reproduce").ExitCode);
        Assert.Equal("mine", File.ReadAllText(path));
    }
}
