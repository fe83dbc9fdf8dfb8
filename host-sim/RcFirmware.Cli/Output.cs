using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization;
using RcFirmware.Desktop.Files;
using Spectre.Console;

namespace RcFirmware.Cli;

/// <summary>Results go to standard output, for people or as one JSON object. All else goes to standard error.</summary>
internal static class Output
{
    /// <summary>Set by a program that wants progress as lines such as <c>progress 0.42</c>.</summary>
    public const string ProgressVariable = "RCNET_PROGRESS";

    private static readonly JsonSerializerOptions JsonFormat = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new FiniteNumbers() },
    };

    private static readonly IAnsiConsole Errors = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });

    public static Option<bool> JsonFlag() => new("--json") { Description = "Print one JSON object." };

    public static void Json(object result) => Console.WriteLine(JsonSerializer.Serialize(result, JsonFormat));

    public static void Warn(string message) => Console.Error.WriteLine($"warning: {message}");

    /// <summary>Writes files safely, and says which earlier ones were kept.</summary>
    /// <param name="reproducibleBy">See <see cref="SafeWriter.Write"/>.</param>
    public static void Write(IReadOnlyList<OutputFile> files, string? reproducibleBy = null)
    {
        foreach (KeptCopy kept in SafeWriter.Write(files, reproducibleBy))
        {
            Warn(kept.ToString());
        }
    }

    /// <summary>Cells are plain text, never markup, so they may hold users' names.</summary>
    public static void Table(IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows)
    {
        Table table = new Table().RoundedBorder();
        foreach (string heading in headings)
        {
            table.AddColumn(new TableColumn(new Text(heading)));
        }

        foreach (IEnumerable<string> row in rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        if (Console.IsOutputRedirected)
        {
            AnsiConsole.Profile.Width = 160;
        }

        AnsiConsole.Write(table);
    }

    /// <summary>Runs work that reports its progress from 0 to 1, with a bar on a terminal.</summary>
    public static T WithProgress<T>(string title, Func<Action<double>, T> work)
    {
        if (Environment.GetEnvironmentVariable(ProgressVariable) is not null)
        {
            int last = -1;
            return work(done =>
            {
                if (Interlocked.Exchange(ref last, (int)(100 * done)) != (int)(100 * done))
                {
                    Console.Error.WriteLine($"progress {done:0.00}");
                }
            });
        }

        if (Console.IsErrorRedirected)
        {
            Console.Error.WriteLine($"{title}...");
            return work(_ => { });
        }

        return Errors.Progress().AutoClear(true).Start(context =>
        {
            ProgressTask bar = context.AddTask(Markup.Escape(title), maxValue: 1);
            return work(done => bar.Value = done);
        });
    }

    // JSON has no NaN or infinity.
    private sealed class FiniteNumbers : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }
}
