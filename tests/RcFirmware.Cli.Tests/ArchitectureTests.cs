using System.Xml.Linq;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

/// <summary>Holds the project files against the table in docs/architecture.md.</summary>
public sealed class ArchitectureTests
{
    private const string Prefix = "RcFirmware.";

    private static readonly (string Folder, string Imports)[] Table =
    [
        .. File.ReadLines(Path.Combine(Checkout.Root, "docs", "architecture.md"))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .Where(cells => cells.Length == 5 && cells[1].Contains('/' + Prefix))
            .Select(cells => (cells[1].Trim('`'), cells[3])),
    ];

    [Fact]
    public void The_table_lists_every_project() => Assert.Equal(
        new[] { "firmware", "host-sim" }
            .SelectMany(top => Directory.GetDirectories(Path.Combine(Checkout.Root, top), Prefix + "*").Select(folder => $"{top}/{Path.GetFileName(folder)}"))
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
                Assert.True(imports == "all the host projects" || imports.Split(", ").Contains(name), $"{folder} refers to {name}, and should import {imports}.");
            }

            above.Add(folder.Split('.')[^1]);
        }
    }
}
