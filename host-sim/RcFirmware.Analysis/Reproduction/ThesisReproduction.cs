using System.Globalization;
using CsvHelper;
using RcFirmware.Desktop.Files;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>
/// Every result figure of the thesis's chapters 3 to 5, redrawn with the matrix model, and its numbers beside ours.
/// </summary>
public sealed record ThesisReproduction(
    bool Quick, int Seed, IReadOnlyList<Figure> Figures, IReadOnlyList<Comparison> Comparisons)
{
    public const string PageName = "index.html";

    // Each with its rough share of the running time.
    private static readonly (Action<Study> Run, double Share)[] Experiments =
    [
        (EstimationFigures.Run, 0.05),
        (FixedSampleFigure.Run, 0.1),
        (SequentialFigures.RunGaussian, 0.14),
        (SequentialFigures.RunMixture, 0.01),
        (SequentialFigures.RunStopping, 0),
        (PageFigures.Run, 0.55),
        (EfficiencyFigures.Run, 0.15),
    ];

    /// <param name="quick">Use a small share of the thesis's trials.</param>
    /// <param name="progress">Told the share done, from 0 to 1.</param>
    public static ThesisReproduction Run(bool quick, int seed, Action<double> progress)
    {
        var study = new Study(quick, seed);
        double done = 0;
        foreach ((Action<Study> run, double share) in Experiments)
        {
            study.Progress = part => progress(done + (part * share));
            run(study);
            progress(done += share);
        }

        return new(
            quick, seed, study.Figures, [.. study.Comparisons.OrderBy(row => row.Section, StringComparer.Ordinal)]);
    }

    /// <summary>Each figure as SVG and CSV, the comparisons as CSV, and one page that holds them all.</summary>
    public List<OutputFile> Files(string folder)
    {
        List<OutputFile> files = [];
        foreach (Figure figure in Figures)
        {
            files.Add(figure.Chart.SvgFile(Path.Combine(folder, $"{figure.FileStem}.svg")));
            files.Add(figure.Chart.CsvFile(Path.Combine(folder, $"{figure.FileStem}.csv")));
        }

        using var table = new StringWriter();
        using (var csv = new CsvWriter(table, CultureInfo.InvariantCulture))
        {
            csv.WriteRecords(Comparisons);
        }

        files.Add(new(Path.Combine(folder, "comparisons.csv"), table.ToString()));
        files.Add(
            new(Path.Combine(folder, PageName), ReproductionPage.Render(this)) { Comments = CommentStyle.Markup });
        return files;
    }
}
