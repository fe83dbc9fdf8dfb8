using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

/// <summary>
/// Holds the project files against the table in docs/internals/architecture.md, and each project's folders to a stack.
/// </summary>
public sealed class ArchitectureTests
{
    private const string Prefix = "RcFirmware.";

    private static readonly (string Folder, string Imports)[] Table =
    [
        .. File.ReadLines(Path.Combine(Checkout.Root, "docs", "internals", "architecture.md"))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .Where(cells => cells.Length == 5 && cells[1].Contains('/' + Prefix))
            .Select(cells => (cells[1].Trim('`'), cells[3])),
    ];

    // Lowest first. The empty name is Core's own folder, which holds Node.
    private static readonly List<string> CoreLayers =
    [
        "Errors", "Numerics", "Strings", "Time", "Evidence", "Settings", "Wire", "Sensing", "Decisions", "Membership",
        "Sharing", "Gossip", "Totals", "Tasks", "Limits", "Agreement", "", "Updates", "Reporting", "Hosting",
        "Board",
    ];

    private static readonly ConcurrentDictionary<string, FolderImports> Imports = [];

    public static TheoryData<string> Projects => [.. Table.Select(row => row.Folder)];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_projects_folders_import_each_other_in_one_direction(string project) =>
        AssertNone(ImportsOf(project).Cycles());

    [Fact]
    public void Cores_folders_keep_their_order_with_tasks_and_gossip_apart()
    {
        FolderImports core = ImportsOf("firmware/RcFirmware.Core");
        (string From, string To)[] barred =
        [
            ("Tasks", "Wire"), ("Tasks", "Gossip"), ("Tasks", "Totals"),
            ("Sharing", "Decisions"), ("Gossip", "Decisions"), ("Totals", "Decisions"),
        ];

        AssertNone(core.Against(CoreLayers).Concat(barred.Select(core.ExampleOf).OfType<string>()));
    }

    [Fact]
    public void A_cycle_is_found_through_a_constant_an_extension_and_a_shared_namespace()
    {
        (string, string)[] stack =
        [
            ("Low/A.cs", "namespace N; static class A { public const int Size = 1; public static int C { get; } static int Own() => C; }"),
            ("Middle/B.cs", "namespace N; static class B { public static int Twice(this int x) => x * A.Size; }"),
            ("High/C.cs", "namespace N; class C { int Four() => 2.Twice(); }"),
        ];

        Assert.Empty(new FolderImports(stack).Cycles());
        Assert.Equal(3, new FolderImports([.. stack, ("Low/D.cs", "namespace N; interface D { C Make(); }")]).Cycles().Count());
    }

    [Fact]
    public void Only_the_safe_writer_writes_files()
    {
        // The others open a lock, standard output, or a node's own store, which is written in place as flash is.
        string[] allowed = ["Desktop/Files/", "/HistoryFile.cs", "/FolderLock.cs", "/MonitorFeed.cs", "/FolderStore.cs"];
        var writing = new Regex(@"\bFile\.(Write|Append|Create|Copy|Move|Replace|Delete|OpenWrite)|FileAccess\.(Read)?Write");

        Assert.Empty(SourcesOf("host-sim")
            .Where(source => writing.IsMatch(source.Text) && !allowed.Any(source.Path.Replace('\\', '/').Contains))
            .Select(source => source.Path));
    }

    [Fact]
    public void The_table_lists_every_project() => Assert.Equal(
        new[] { "firmware", "host-sim" }
            .SelectMany(top => Directory.GetDirectories(Path.Combine(Checkout.Root, top), Prefix + "*")
                .Select(folder => $"{top}/{Path.GetFileName(folder)}"))
            .Order(),
        Table.Select(row => row.Folder).Order());

    [Fact]
    public void A_project_refers_only_to_rows_above_it_and_only_to_those_that_its_row_names()
    {
        List<string> above = [];
        foreach ((string folder, string imports) in Table)
        {
            string project = Assert.Single(Directory.GetFiles(Path.Combine(Checkout.Root, folder), "*.??proj"));
            foreach (XElement reference in XDocument.Load(project).Descendants().Where(element => element.Name.LocalName == "ProjectReference"))
            {
                string name = reference.Attribute("Include").Value.Split('.')[^2];
                Assert.Contains(name, above);
                Assert.True(
                    imports == "all the host projects" || imports.Split(", ").Contains(name),
                    $"{folder} refers to {name}, and should import {imports}.");
            }

            above.Add(folder.Split('.')[^1]);
        }
    }

    // Assert.Empty would cut the examples short.
    private static void AssertNone(IEnumerable<string> imports) => Assert.False(imports.Any(), string.Join('\n', imports));

    private static FolderImports ImportsOf(string project) => Imports.GetOrAdd(project, _ => new(SourcesOf(project)));

    private static IEnumerable<(string Path, string Text)> SourcesOf(string folder)
    {
        string root = Path.Combine(Checkout.Root, folder);
        return Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(file => (Path: Path.GetRelativePath(root, file), Text: File.ReadAllText(file)))
            .Where(source => !source.Path.Split('/', '\\').Any(level => level is "bin" or "obj"));
    }
}
