using System.Diagnostics;
using System.Text.Json;
using RcFirmware.Testing;

namespace RcFirmware.Benchmarks.Figures;

/// <summary>One run of <c>rcnet</c> or of a benchmark, in a process of its own, as a reader would repeat it.</summary>
internal sealed record ProgramRun(int ExitCode, string Output, string Errors, double Seconds)
{
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    /// <param name="flags">Parted by spaces.</param>
    /// <param name="paths">Added after the flags, whole.</param>
    /// <exception cref="InvalidOperationException">It failed.</exception>
    public static async Task<ProgramRun> RcnetAsync(string flags, ScratchFolder? folder = null, params string[] paths)
    {
        string[] arguments = [.. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--json", .. paths];
        ProgramRun run = await StartAsync("rcnet.dll", arguments, folder?.PathOf(""));
        return run.ExitCode == 0 ? run : throw new InvalidOperationException($"`rcnet {flags}` failed: {run.Errors}");
    }

    /// <summary>A benchmark that misses a target has not failed, so the caller judges its exit code.</summary>
    public static Task<ProgramRun> BenchmarkAsync(params string[] arguments) =>
        StartAsync(Path.GetFileName(typeof(ProgramRun).Assembly.Location), arguments, folder: null);

    private static async Task<ProgramRun> StartAsync(string assembly, string[] arguments, string? folder)
    {
        Console.Error.WriteLine($"{Path.GetFileNameWithoutExtension(assembly)} {string.Join(' ', arguments)}");
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, assembly), .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return new(process.ExitCode, output, await errors, clock.Elapsed.TotalSeconds);
    }
}
