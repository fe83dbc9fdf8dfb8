using RcFirmware.Core;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Sources;

namespace RcFirmware.Recordings.Tables;

/// <summary>The names of a table's columns, and the line that they came from.</summary>
internal sealed record Header(int Line, string[] Names);

/// <summary>Picks the row of column names from among titles, notes, group names and units.</summary>
internal sealed class HeaderSearch(Table table)
{
    private readonly int[] _times = [.. table.AllColumns.Where(column => Cell.IsTime(table.Kinds[column]))];
    private readonly int _width = table.AllColumns.LastOrDefault(column => table.Kinds[column] >= CellKind.Number) + 1;

    /// <summary>Null if no row above the data names its columns.</summary>
    public static Header? Find(Table table, Row[] above, List<string> warnings)
    {
        var search = new HeaderSearch(table);
        Candidate[] candidates = [.. above.Select(row => new Candidate(row, search.Align(row)))];
        Candidate? whole = candidates.Where(search.IsWhole).OrderBy(search.Rank).LastOrDefault();
        Candidate? partial = candidates.LastOrDefault(search.IsPartial);
        if (partial is not null
            && (whole is null || (!search.NamesTheTimes(whole.Names) && partial.Row.Line > whole.Row.Line)))
        {
            return search.OfPartial(partial, warnings);
        }

        return whole is null ? null : new Header(whole.Row.Line, search.TellApart(whole, candidates));
    }

    private static bool IsBracketed(string cell) => cell is ['(' or '[' or '°' or '%', ..];

    private static IEnumerable<string> DistinctNames(string[] cells) =>
        cells.Where(cell => cell.Any(char.IsLetterOrDigit) && !IsBracketed(cell)).Distinct();

    private bool IsWhole(Candidate row) =>
        row.Names.Length >= _width && DistinctNames(row.Names).Count() >= Math.Min(2, _width);

    private bool IsPartial(Candidate row) =>
        row.Names.Length < _width && !row.Row.IsComment && DistinctNames(row.Names).Count() > 1
        && (_times.Length == 0 || NamesTheTimes(row.Names)) && !HoldsATime(row.Names);

    // Names differ from one another, where units and groups repeat. Of equals, the one nearest the data wins.
    private (bool, bool, bool, bool, int, int) Rank(Candidate row) => (
        !HoldsATime(row.Names),
        NamesTheTimes(row.Names),
        !row.Row.IsComment,
        Array.FindLastIndex(row.Names, name => name.Length > 0) < table.Kinds.Count,
        DistinctNames(row.Names).Count(name => !Headings.IsUnit(name)),
        row.Row.Line);

    private static bool HoldsATime(string[] names) => names.Any(name => Cell.IsTime(Cell.KindOf(name)));

    private bool NamesTheTimes(IReadOnlyList<string> names) => _times.Length > 0
        ? _times.Any(column => column < names.Count && Headings.MentionsTime(names[column]))
        : names.Any(name => Headings.IsTime(name) || Names.Key(name) is "year" or "yy" or "yyyy");

    private Header OfPartial(Candidate row, List<string> warnings)
    {
        string mismatch = $"{table.Path} line {table.Sample[0].Line} has {_width} cells, "
            + $"but the header in line {row.Row.Line} names {row.Names.Length}.";
        bool wholeNumbers = table.ColumnsOf(CellKind.Number)
            .SelectMany(table.SampleOf)
            .All(cell => !cell.Contains('.'));
        int numbers = table.ColumnsOf(CellKind.Number).Count();
        if (table.Source.Separator == "," && wholeNumbers && 2 * (_width - row.Names.Length) <= numbers)
        {
            throw new InputException($"{mismatch} Name every column. If commas are also the decimal mark, "
                + "put the numbers in quotation marks, or semicolons between them.");
        }

        warnings.Add($"{mismatch} The other columns are named by their number.");
        return new Header(row.Row.Line, row.Names);
    }

    // Under "hall, hall, loft, loft" may stand "Temp, RH, Temp, RH". A group's name may stand over its first column
    // only.
    private string[] TellApart(Candidate header, Candidate[] candidates)
    {
        int[] columns = [.. table.ColumnsOf(CellKind.Number).Where(column => header.Names[column].Length > 0)];
        int distinct = columns.Select(column => header.Names[column]).Distinct().Count();
        if (distinct == columns.Length)
        {
            return header.Names;
        }

        foreach (Candidate other
            in candidates.Where(other => other != header).OrderBy(other => Math.Abs(other.Row.Line - header.Row.Line)))
        {
            string[] names = [.. header.Names];
            foreach (int column in columns)
            {
                string group = other.Names.Take(column + 1).LastOrDefault(name => name.Length > 0, "");
                names[column] = distinct == 1 ? group : $"{group} {names[column]}".Trim();
            }

            if (columns.Select(column => names[column]).Distinct().Count() == columns.Length)
            {
                return names;
            }
        }

        return header.Names;
    }

    // Puts each of a row's names over its column, where the header and the data were split differently.
    private string[] Align(Row row)
    {
        List<string> names = [row[0].TrimStart('#', ' '), .. row.Cells.Skip(1)];
        bool spaces = table.Source.Separator == Csv.Spaces;
        names = spaces ? RejoinUnits(names) : names;
        bool stamped = table.Source.StampsEveryLine && _times is [0, ..];
        if (stamped)
        {
            names =
            [
                .. names.Select((name, column) =>
                    _times.Contains(column) && Cell.IsTime(Cell.KindOf(name)) ? "" : name),
            ];
        }

        if (names.Count == table.Kinds.Count - 1 && UnnamedColumn(names, stamped) is int unnamed)
        {
            names.Insert(unnamed, "");
        }

        // "Date Time" may stand over one cell.
        while (spaces && names.Count > table.Kinds.Count && _times is [0] && Headings.MentionsTime(names[1]))
        {
            names = [$"{names[0]} {names[1]}", .. names[2..]];
        }

        if (stamped && names is ["", ..]
            && names.Skip(_times.Length).Distinct().Count() == table.Kinds.Count - _times.Length)
        {
            names[0] = "time";
        }

        // Spaces split any title into words, so only a row with a word for each column can be the header.
        return spaces && names.Count != table.Kinds.Count ? [] : [.. names];
    }

    private int? UnnamedColumn(List<string> names, bool stamped)
    {
        if (_times is [int date, int clock] && clock == date + 1
            && !Headings.MentionsTime(names.ElementAtOrDefault(clock) ?? ""))
        {
            return clock;
        }

        // A terminal's times have no name, and nor have the row numbers that R writes.
        bool shifted = _times is [> 0, ..] && NamesTheTimes(["", .. names]);
        return !NamesTheTimes(names) && (shifted || (stamped && table.Source.Separator != Csv.Spaces)) ? 0 : null;
    }

    private static List<string> RejoinUnits(List<string> words)
    {
        List<string> names = [];
        foreach (string word in words.Where(word => word.Length > 0))
        {
            if (IsBracketed(word) && names.Count > 0)
            {
                names[^1] += $" {word}";
            }
            else
            {
                names.Add(word);
            }
        }

        return names;
    }

    private sealed record Candidate(Row Row, string[] Names);
}
