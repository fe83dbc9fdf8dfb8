using System.CommandLine;
using RcFirmware.Analysis.Reproduction;
using RcFirmware.Core;
using RcFirmware.Desktop.Files;

namespace RcFirmware.Cli.Commands.Reproduce;

internal sealed class ReproduceCommand : ICommand
{
    public IReadOnlyList<string> Examples { get; } =
        ["rcnet reproduce --quick", "rcnet reproduce --out thesis-figures --seed 2"];

    public Command Build()
    {
        var quick =
            new Option<bool>("--quick") { Description = "Use few trials: seconds instead of minutes, and noisier." };
        var folder = new Option<string>("--out")
        {
            Description = "The folder for the images, CSV files and page.",
            HelpName = "FOLDER",
            DefaultValueFactory = _ => "reproduction",
        };
        Option<int?> seed = NumberFlag.Seed();
        Option<bool> json = Output.JsonFlag();
        var command = new Command("reproduce", "Redraw the thesis's figures, and set its numbers beside ours.")
        {
            quick, folder, seed, json,
        };
        command.SetAction(parsed =>
            Run(
                parsed.GetValue(quick),
                parsed.GetRequiredValue(folder),
                parsed.GetValue(seed) ?? 1,
                parsed.GetValue(json)));
        return command;
    }

    private static void Run(bool quick, string folder, int seed, bool json)
    {
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new InputException($"--out needs the name of a folder, and '{folder}' is not one.");
        }

        SafeWriter.CheckFolder(folder);
        ThesisReproduction result = Output.WithProgress(
            "Simulating the thesis's experiments", progress => ThesisReproduction.Run(quick, seed, progress));
        Output.Write(result.Files(folder), reproducibleBy: "reproduce");

        string page = Path.Combine(folder, ThesisReproduction.PageName);
        if (json)
        {
            var figures = result.Figures.Select(figure => new
            {
                figure.Number,
                Image = Path.Combine(folder, $"{figure.FileStem}.svg"),
                Csv = Path.Combine(folder, $"{figure.FileStem}.csv"),
            });
            Output.Json(new { quick, seed, page, figures, result.Comparisons });
            return;
        }

        Output.Table(Comparison.Headings, result.Comparisons.Select(row => row.Cells()));
        Console.WriteLine(
            $"{result.Comparisons.Count(row => !row.Agrees)} of {result.Comparisons.Count} numbers differ. "
            + $"Open {page} for the {result.Figures.Count} figures.");
    }
}
