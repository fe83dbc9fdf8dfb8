using System.Diagnostics;
using System.Text.Json;

namespace RcFirmware.Cli.Tests;

/// <summary>Runs the real <c>rcnet</c> as a process, as a user's script would.</summary>
public static class Rcnet
{
    public static Process Start(string folder, params string[] arguments) => Start(folder, [], arguments);

    public static Process Start(string folder, Dictionary<string, string> environment, string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "rcnet.dll"), .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // These runs are too short to repay the profiling.
        start.Environment["DOTNET_TieredPGO"] = "0";
        environment.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        return Process.Start(start);
    }

    public static Result Run(string folder, params string[] arguments) => Run(folder, [], arguments);

    public static Result Run(string folder, Dictionary<string, string> environment, string[] arguments)
    {
        using var process = Start(folder, environment, arguments);
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"rcnet {string.Join(' ', arguments)} did not finish.");
        }

        return new Result(process.ExitCode, output.Result, error.Result);
    }

    /// <summary>
    /// Saves the start of a process, for a command that gives help or refuses its input, and touches no file.
    /// </summary>
    public static async Task<Result> AskAsync(params string[] arguments)
    {
        (StringWriter help, StringWriter errors) = (new(), new());
        return new Result(await Runner.RunAsync(arguments, help, errors), help.ToString(), errors.ToString());
    }

    public sealed record Result(int ExitCode, string Output, string Error)
    {
        public Result Succeeded()
        {
            Assert.True(ExitCode == 0, $"rcnet exited with {ExitCode}: {Error}");
            return this;
        }

        public JsonElement Json() => JsonSerializer.Deserialize<JsonElement>(Succeeded().Output);
    }
}
