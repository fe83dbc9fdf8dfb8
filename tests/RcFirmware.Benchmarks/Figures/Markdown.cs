namespace RcFirmware.Benchmarks.Figures;

/// <summary>Prints tables a row at a time, so that a long run shows its figures as they come.</summary>
internal static class Markdown
{
    public static void Heading(params string[] columns)
    {
        Row(columns);
        Console.WriteLine($"|{string.Concat(columns.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void EndTable() => Console.WriteLine();

    public static void Paragraph(string text) => Console.WriteLine($"{text}\n");

    /// <summary>To three figures, or as a whole number from 100.</summary>
    public static string Number(double value) => Math.Abs(value) >= 99.5 ? $"{value:N0}" : $"{value:G3}";
}
