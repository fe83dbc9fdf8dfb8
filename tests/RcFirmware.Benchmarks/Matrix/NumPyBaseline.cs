using System.Diagnostics;
using System.Globalization;

namespace RcFirmware.Benchmarks.Matrix;

/// <summary>The thesis's Page example (10 nodes, 5 exchanges, σ × 1.032) in NumPy on one core: the yardstick for simulators.</summary>
internal sealed record NumPyBaseline(double NodeSlotsPerSecond, double FalseAlarmSlots)
{
    public const double Threshold = 4.6328;

    /// <summary>Runs for the given time, under the interpreter named by <c>PYTHON</c>, or else the system's.</summary>
    public static async Task<NumPyBaseline> RunAsync(double seconds = 2)
    {
        string python = Environment.GetEnvironmentVariable("PYTHON") ?? (File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3");
        string script = Path.Combine(AppContext.BaseDirectory, "Matrix", "page_baseline.py");
        string[] arguments = [script, seconds.ToString(CultureInfo.InvariantCulture), Threshold.ToString(CultureInfo.InvariantCulture)];
        using Process process = Process.Start(new ProcessStartInfo(python, arguments) { RedirectStandardOutput = true })!;
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0 && output.Split(' ') is [string speed, string interval]
            ? new(double.Parse(speed, CultureInfo.InvariantCulture), double.Parse(interval, CultureInfo.InvariantCulture))
            : throw new InvalidOperationException($"The baseline failed under {python}. It needs NumPy (python3-numpy).");
    }
}
