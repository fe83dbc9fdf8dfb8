using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using RcFirmware.Core;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Simulation.Topologies;

/// <summary>
/// Reads a file with one link a line: two names or numbers, parted by a tab, semicolon, comma, bar, arrow or spaces.
/// A line may end in a weight, which is ignored unless it is 0.
/// </summary>
internal static partial class EdgeList
{
    private const int MaxBytes = 4 << 20;
    private const int MaxLineLength = 1000;

    public static Topology Read(string path, int nodes)
    {
        List<Row> all = [.. TextFile.ReadAllText(path, MaxBytes).Split('\n')
            .Select((line, index) => Split(path, index + 1, line))
            .Where(row => row.Cells.Length > 0)];
        List<Row> rows = WithoutHeading(all);
        if (rows.Count == 0)
        {
            throw new InputException($"{path}: there are no links. Write one a line, such as 'hall, kitchen' or '1 2'.");
        }

        rows.ForEach(row => Check(path, row, hasHeading: rows.Count < all.Count));
        string[] names = Names(rows);
        if (names.Length > Topology.MaxNodes)
        {
            throw new InputException($"{path}: {names.Length:N0} nodes are more than the limit of {Topology.MaxNodes:N0}.");
        }

        if (nodes != 0 && nodes != names.Length)
        {
            throw new InputException($"{path} links {names.Length} nodes, but {nodes} were asked for.");
        }

        var index = names.Index().ToDictionary(name => name.Item, name => name.Index, StringComparer.OrdinalIgnoreCase);
        return new Topology(path, names.Length, rows.Select(row => (index[row.Cells[0]], index[row.Cells[1]])), names);
    }

    private static Row Split(string path, int number, string line) =>
        line.Length <= MaxLineLength
            ? new Row(number, Cells(Comment().Replace(line, "").Trim()))
            : throw new InputException(
                $"{path}, line {number}: longer than the limit of {MaxLineLength} characters. Write one link a line.");

    private static string[] Cells(string line)
    {
        Match separator = Separator().Match(Quoted().Replace(line, "q"));
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.Success ? separator.Groups["mark"].Value : " ",
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = separator.Success ? [' '] : [],
            BadDataFound = null,
            BufferSize = line.Length + 1,
            ProcessFieldBufferSize = line.Length + 1,
        };
        using var parser = new CsvParser(new StringReader(line), format);
        return parser.Read() ? [.. parser.Record!.Select(cell => Canonical(cell.Trim())).Where(cell => cell.Length > 0)] : [];
    }

    // 07 and 7 are one node.
    private static string Canonical(string cell) => IsWhole(cell) && cell.Length > 1 ? cell[..^1].TrimStart('0') + cell[^1] : cell;

    private static bool IsWhole(string cell) => cell.All(char.IsAsciiDigit);

    /// <summary>Drops a header with any title above it, or whatever words stand above a list of numbers.</summary>
    private static List<Row> WithoutHeading(List<Row> rows)
    {
        static bool IsNumbered(Row row) => row.Cells.Take(2).All(IsWhole);

        int header = rows.FindIndex(0, Math.Min(2, rows.Count),
            row => row.Cells.Length >= 2 && Header().IsMatch($"{row.Cells[0]}/{row.Cells[1]}"));
        int words = rows.TakeWhile(row => !row.Cells.Take(2).Any(IsWhole)).Count();
        bool numbersFollow = words < rows.Count && rows.Skip(words).All(IsNumbered);
        return rows[(numbersFollow ? words : header + 1)..];
    }

    private static void Check(string path, Row row, bool hasHeading)
    {
        string? problem = row.Cells switch
        {
            [string only] => $"a link needs two nodes, but there is only '{only}'. Start a comment with #",
            [string a, string b, ..] when a.Equals(b, StringComparison.OrdinalIgnoreCase) => $"'{a}' is linked to itself",
            [_, _] or [_, _, "{}"] => null,
            [_, _, not ("0" or "1") and string third] when !hasHeading && row.Cells.All(IsWhole) =>
                $"'{third}' could be a third node or a weight. Write one link a line, or add the header 'from to weight'",
            [_, _, string weight] when Weight(weight) is { } value =>
                value == 0 ? "the weight is 0. Leave out a link that does not exist" : null,
            _ => $"a link has two nodes, but there are {row.Cells.Length} fields. "
                + "Write one link a line, with a comma between names that hold spaces",
        };
        if (problem is not null)
        {
            throw new InputException($"{path}, line {row.Line}: {problem}.");
        }
    }

    private static double? Weight(string cell) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double weight) ? weight : null;

    /// <summary>Numbers in rising order; names in order of first mention.</summary>
    private static string[] Names(List<Row> rows)
    {
        string[] names = [.. rows.SelectMany(row => row.Cells.Take(2)).Distinct(StringComparer.OrdinalIgnoreCase)];
        return names.All(IsWhole) ? [.. names.OrderBy(name => name.Length).ThenBy(name => name, StringComparer.Ordinal)] : names;
    }

    [GeneratedRegex(@"^\s*(%|//).*|(^|\s)#(?<=^([^""]|""[^""]*"")*).*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"""[^""]*""")]
    private static partial Regex Quoted();

    // In order of trust: a comma may be a decimal mark, and a dash part of a name.
    [GeneratedRegex(@"^(?:.*?(?<mark><->|->|--)|.*?(?<mark>\t)|.*?(?<mark>;)|.*?(?<mark>,)"
        + @"|.*?(?<mark>\|)|.*?\s(?<mark>-)\s|\d+(?<mark>-)\d+$)")]
    private static partial Regex Separator();

    [GeneratedRegex(
        @"^((from|source|src|start|first)[\w ]*/(to|target|dst|dest|destination|end|second)([_ ]?(node|id))?"
        + @"|node/(node|neighbou?r|peer))$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Header();

    private sealed record Row(int Line, string[] Cells);
}
