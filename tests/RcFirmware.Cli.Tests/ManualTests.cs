using System.Text.RegularExpressions;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed partial class ManualTests
{
    private static readonly string[] Folders = ["docs", "hardware"];

    [Fact]
    public void Every_relative_link_leads_to_a_file_and_a_heading()
    {
        (string Page, string Target)[] links =
        [
            .. from page in Pages()
               from link in Link().Matches(Prose(page))
               let target = link.Groups[1].Value
               where !target.Contains("://", StringComparison.Ordinal)
               select (page, target),
        ];

        string[] broken = [.. links.Where(link => !Resolves(link.Page, link.Target)).Select(link => $"{link}")];

        Assert.NotEmpty(links);
        Assert.True(broken.Length == 0, string.Join('\n', broken));
    }

    private static IEnumerable<string> Pages() => Folders
        .SelectMany(name => Directory.GetFiles(Path.Combine(Checkout.Root, name), "*.md", SearchOption.AllDirectories))
        .Append(Path.Combine(Checkout.Root, "README.md"));

    private static bool Resolves(string page, string target)
    {
        string[] parts = target.Split('#');
        string file = parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
        return Path.Exists(file) && (parts.Length == 1 || Anchors(file).Contains(parts[1]));
    }

    // GitHub's rule: lower case, no punctuation, and hyphens for spaces.
    private static IEnumerable<string> Anchors(string page) => Heading().Matches(Prose(page))
        .Select(heading => Punctuation().Replace(heading.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant());

    private static string Prose(string page) => CodeBlock().Replace(File.ReadAllText(page), "");

    [GeneratedRegex(@"\]\(([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.+)", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();

    [GeneratedRegex("```.*?```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
