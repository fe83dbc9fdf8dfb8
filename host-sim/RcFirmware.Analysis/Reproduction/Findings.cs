using RcFirmware.Analysis.Plots;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>One of the thesis's figures, redrawn.</summary>
/// <param name="Number">The thesis's, such as 4.2.</param>
public sealed record Figure(string Number, string Caption, Chart Chart)
{
    /// <summary>The name of its files, without an extension.</summary>
    public string FileStem => $"figure-{Number.Replace('.', '-')}";
}

/// <summary>A number that the thesis states, or that its formula gives, beside ours.</summary>
/// <param name="Tolerance">
/// The thesis's rounding, or 10% where it says "about", plus three standard errors of a simulation.
/// </param>
public sealed record Comparison(
    string Section, string Quantity, double Thesis, double Ours, double Tolerance, string? Note)
{
    public static IReadOnlyList<string> Headings { get; } =
        ["Section", "Quantity", "Thesis", "Ours", "Tolerance", "Verdict", "Note"];

    public bool Agrees => Math.Abs(Ours - Thesis) <= Tolerance;

    public string[] Cells() =>
        [
            Section,
            Quantity,
            $"{Thesis:G5}",
            $"{Ours:G5}",
            Tolerance < 10 ? $"{Tolerance:G2}" : $"{Tolerance:F0}",
            Agrees ? "agrees" : "DIFFERS",
            Note ?? "",
        ];
}
