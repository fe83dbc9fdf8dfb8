using System.Text.RegularExpressions;
using RcFirmware.Testing;
using static RcFirmware.Benchmarks.Figures.Markdown;

namespace RcFirmware.Benchmarks.Figures;

/// <summary>Runs the benchmarks of speed and memory, and gathers each line that has a target.</summary>
internal static partial class DesktopFigures
{
    public static async Task PrintAsync(FigureOptions options)
    {
        string seconds = $"{options.BySize(2, 20, 60)}";
        string rounds = $"{options.BySize(1, 2, 4)}";
        string[][] benchmarks =
        [
            ["core"],
            ["matrix", rounds],
            ["nodes", rounds],
            ["replay", .. options.BySize<string[]>(["2", "20000"], [], [])],
            ["calibrate"],
            ["monitor", seconds, "serve"],
            ["monitor", seconds, "built-in"],
            ["bridge", seconds],
            ["history", $"{options.BySize(1, 3, 30)}"],
        ];
        Heading("Benchmark", "", "Measured", "Target");
        List<string> failures = [];
        foreach (string[] arguments in benchmarks)
        {
            ProgramRun run = await ProgramRun.BenchmarkAsync(arguments);
            if (!PrintRows($"`{string.Join(' ', arguments)}`", run))
            {
                failures.Add($"`{arguments[0]}` failed: {run.Errors}");
            }
        }

        await ReproduceAsync("reproduce --quick", "under 30 s");
        if (options.Size != FigureSize.Tiny)
        {
            await ReproduceAsync("reproduce", "under 600 s");
        }

        EndTable();
        if (failures.Count > 0)
        {
            throw new InvalidOperationException(string.Join('\n', failures));
        }
    }

    private static bool PrintRows(string name, ProgramRun run)
    {
        MatchCollection lines = LineWithTarget().Matches(run.Output);
        string label = run.ExitCode == 0 ? name : $"{name}, **missed**";
        foreach (Match line in lines)
        {
            string what = line.Groups["what"].Value;
            what = char.ToUpperInvariant(what[0]) + what[1..];
            Row(label, what, line.Groups["is"].Value, line.Groups["target"].Value);
            label = "";
        }

        return lines.Count > 0;
    }

    private static async Task ReproduceAsync(string command, string target)
    {
        using var folder = new ScratchFolder();
        ProgramRun run = await ProgramRun.RcnetAsync(command, folder);
        Row($"`rcnet {command}`", "Time", $"{run.Seconds:0} s", target);
    }

    [GeneratedRegex(@"^(?<what>\S.*?)(: | {2,})(?<is>\S.*?) \(target: (?<target>[^)]+)\)", RegexOptions.Multiline)]
    private static partial Regex LineWithTarget();
}
