using System.Diagnostics;
using System.Text.Json;
using RcFirmware.Desktop;

namespace RcFirmware.Benchmarks;

/// <summary>Times the real <c>rcnet replay</c>, plot included, on a wide file. Takes the nodes and the rows.</summary>
internal sealed class ReplayBenchmark : IBenchmark
{
    private const double MostSeconds = 20;
    private const double MostMegabytes = 300;
    private const double MostGrowth = 12;

    public string Name => "replay";

    public string Summary => "Time and peak memory of rcnet replay on 100,000 and 1,000,000 rows.";

    public async Task<bool> RunAsync(string[] arguments)
    {
        int nodes = int.Parse(arguments.ElementAtOrDefault(0) ?? "4", null);
        int rows = int.Parse(arguments.ElementAtOrDefault(1) ?? "1000000", null);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("rcnet-replay-");
        try
        {
            Write(folder, "quiet.csv", nodes, rows: 20_000);
            await RcnetAsync(folder, "calibrate", "quiet.csv", "--loss", "0.2", "--false-alarm-every", "24h");
            (double smallSeconds, _) = await ReplayAsync(folder, nodes, rows / 10);
            (double seconds, double megabytes) = await ReplayAsync(folder, nodes, rows);
            (string name, double growth) = ($"{rows:N0} rows of {nodes} nodes", seconds / smallSeconds);
            return Target.Report(name, $"{seconds:F1} s", $"at most {MostSeconds} s", seconds <= MostSeconds)
                & Target.Report(
                    "Peak memory", $"{megabytes:F0} MB", $"at most {MostMegabytes} MB", megabytes <= MostMegabytes)
                & Target.Report("Time for ten times the rows", growth, $"at most {MostGrowth}", growth <= MostGrowth);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task<(double Seconds, double Megabytes)> ReplayAsync(DirectoryInfo folder, int nodes, int rows)
    {
        Write(folder, "rows.csv", nodes, rows);
        var watch = Stopwatch.StartNew();
        (JsonElement result, double megabytes) = await RcnetAsync(folder, "replay", "rows.csv", "--config", "network.conf", "--loss", "0.2", "--plot", "rows.svg");
        double seconds = watch.Elapsed.TotalSeconds;
        Console.WriteLine($"{rows,9:N0} rows of {nodes} nodes: {seconds:F1} s, {megabytes:F0} MB, {result.GetProperty("alarms").GetArrayLength()} alarms");
        return result.GetProperty("slots").GetInt32() == rows ? (seconds, megabytes) : throw new InvalidOperationException("Not every row was replayed.");
    }

    private static void Write(DirectoryInfo folder, string name, int nodes, int rows)
    {
        var rng = new Rng(rows);
        var start = new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.WriteAllLines(Path.Combine(folder.FullName, name), Enumerable.Range(0, rows)
            .Select(row => $"{start.AddSeconds(row):s}Z," + string.Join(',', Enumerable.Range(0, nodes).Select(_ => $"{21 + (0.05 * rng.Gaussian()):F2}")))
            .Prepend("time," + string.Join(',', Enumerable.Range(1, nodes).Select(node => $"node{node}"))));
    }

    private static async Task<(JsonElement Result, double Megabytes)> RcnetAsync(DirectoryInfo folder, params string[] arguments)
    {
        using Process rcnet = Process.Start(new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "rcnet.dll"), .. arguments, "--json"])
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        (Task<string> output, Task<string> errors) = (rcnet.StandardOutput.ReadToEndAsync(), rcnet.StandardError.ReadToEndAsync());

        // The peak cannot be asked for once the process has gone.
        long peakBytes = 0;
        while (!rcnet.WaitForExit(20))
        {
            peakBytes = Math.Max(peakBytes, PeakBytes(rcnet));
        }

        return rcnet.ExitCode == 0 ? (JsonSerializer.Deserialize<JsonElement>(await output), peakBytes / 1e6) : throw new InvalidOperationException(await errors);
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
