using System.Diagnostics;

namespace RcFirmware.Benchmarks.Figures;

/// <summary>Takes every desktop figure of docs/figures.md again, and prints its tables as Markdown.</summary>
internal sealed class FiguresBenchmark : IBenchmark
{
    private static readonly (string Name, string Title, Func<FigureOptions, Task> Print)[] Sections =
    [
        ("sites", "Real sites", options => RecordingFigures.SitesAsync("sites", options)),
        ("learning", "Goals and learning", options => RecordingFigures.SitesAsync("learning", options)),
        ("recordings", "Other recordings", RecordingFigures.OthersAsync),
        ("rules", "The two rules", ModelFigures.RulesAsync),
        ("tasks", "The four tasks", ModelFigures.TasksAsync),
        ("month", "A month between false alarms", ModelFigures.MonthAsync),
        ("desktop", "The desktop", DesktopFigures.PrintAsync),
    ];

    public string Name => "figures";

    public string Summary => "Every desktop figure, as Markdown. Takes --sites FOLDER, --recordings FOLDER, "
        + $"--size tiny|usual|long, and any of: {string.Join(' ', Sections.Select(section => section.Name))}.";

    public async Task<bool> RunAsync(string[] arguments)
    {
        if (FigureOptions.Parse(arguments) is not { } options
            || options.Sections.Except(Sections.Select(section => section.Name)).Any())
        {
            Console.Error.WriteLine(Summary);
            return false;
        }

        bool whole = true;
        foreach ((string name, string title, Func<FigureOptions, Task> print) in Sections)
        {
            if (options.Sections.Count == 0 || options.Sections.Contains(name))
            {
                Console.WriteLine($"## {title}\n");
                whole &= await TryAsync(name, print, options);
            }
        }

        return whole;
    }

    // One section's failure must not cost the minutes that the others take.
    private static async Task<bool> TryAsync(string name, Func<FigureOptions, Task> print, FigureOptions options)
    {
        var clock = Stopwatch.StartNew();
        try
        {
            await print(options);
            Console.Error.WriteLine($"{name} took {clock.Elapsed.TotalSeconds:0} s.");
            return true;
        }
        catch (InvalidOperationException error)
        {
            Console.WriteLine($"**Not taken.** {error.Message.Trim()}\n");
            return false;
        }
    }
}
