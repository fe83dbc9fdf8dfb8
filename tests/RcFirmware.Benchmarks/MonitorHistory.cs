using System.Diagnostics;
using System.Globalization;
using Microsoft.Data.Sqlite;
using PuppeteerSharp;
using RcFirmware.Monitor.History;
using RcFirmware.Testing;

namespace RcFirmware.Benchmarks;

/// <summary>
/// Opens a month of history in Chromium, from a real <c>rcnet monitor</c> that has only just started.
/// </summary>
internal sealed class MonitorHistory : IBenchmark
{
    private const int Nodes = 50;
    private const int Days = 30;
    private const int ReadingEverySeconds = 10;
    private const double MaxSeconds = 2;
    private const double MaxMegabytes = 200;
    private static readonly string[] Ranges = ["30d", "10d", "7d", "24h", "4h", "1h"];

    public string Name => "history";

    public string Summary =>
        "The page over 30 days of 50 nodes. Takes the days to write every reading of, beside their summaries (30).";

    public async Task<bool> RunAsync(string[] arguments)
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("history.db");
        int fullDays = arguments is [string text] ? int.Parse(text, CultureInfo.InvariantCulture) : Days;
        Console.WriteLine("Writing the history, which takes a minute or two...");
        Fill(path, fullDays);

        using Mosquitto broker = await Mosquitto.StartAsync();
        string[] command =
        [
            Path.Combine(AppContext.BaseDirectory, "rcnet.dll"), "monitor", "--broker", broker.Address, "--http", "0",
            "--db", path, "--keep-readings", "1y",
        ];
        using Process monitor =
            Process.Start(new ProcessStartInfo("dotnet", command) { RedirectStandardOutput = true })!;
        using var chromium = new Chromium();
        try
        {
            var address = new Uri((await monitor.StandardOutput.ReadLineAsync())!.Split(' ')[^1]);
            _ = monitor.StandardOutput.ReadToEndAsync();
            Console.WriteLine($"{Nodes} nodes, {Days} days, {new FileInfo(path).Length / 1e6:N0} MB");
            Console.WriteLine("From asking for the page until its four charts are drawn:");
            return await MeasureAsync(monitor, await chromium.OpenAsync(new Uri(address, "./#view=alarms")), address);
        }
        finally
        {
            monitor.Kill();
            await monitor.WaitForExitAsync();
        }
    }

    private static async Task<bool> MeasureAsync(Process monitor, IPage page, Uri address)
    {
        const string Drawn = """
            () => document.querySelectorAll('.plot canvas').length === 4
              && document.querySelectorAll('#legend button').length === 50
              && new Promise(done => requestAnimationFrame(() => setTimeout(done, 0, true)))
            """;
        double slowest = 0;
        foreach (string range in Ranges)
        {
            await page.GoToAsync("about:blank");
            (TimeSpan busyBefore, var clock) = (monitor.TotalProcessorTime, Stopwatch.StartNew());
            await page.GoToAsync($"{address}#last={range}");
            await page.WaitForFunctionAsync(Drawn);
            double seconds = clock.Elapsed.TotalSeconds;
            slowest = Math.Max(slowest, seconds);
            monitor.Refresh();
            double busy = (monitor.TotalProcessorTime - busyBefore).TotalSeconds;
            Console.WriteLine($"last {range,-4}  {seconds:0.00} s, with {busy:0.00} s of the monitor's processor time");
        }

        double megabytes = monitor.PeakWorkingSet64 / 1e6;
        Console.WriteLine($"slowest      {slowest:0.00} s (target: under {MaxSeconds} s)");
        Console.WriteLine($"peak memory  {megabytes:0} MB (target: under {MaxMegabytes} MB)");
        return slowest < MaxSeconds && megabytes < MaxMegabytes;
    }

    // One day's rows go in by SQL, and the monitor's own code summarises them. The other days are copies.
    private static void Fill(string path, int fullDays)
    {
        const int Steps = 86_400 / ReadingEverySeconds;
        const string Insert = """
            WITH RECURSIVE steps(step) AS (SELECT 0 UNION ALL SELECT step + 1 FROM steps WHERE step + 1 < $2),
                times(step, day) AS (SELECT step, abs(step % 8640 - 4320) / 4320.0 FROM steps)
            INSERT INTO readings (source, time_ms, value, temperature, humidity, pressure, evidence)
            SELECT number, $1 + step * $3, 19 + day + number / 10.0, 19 + day + number / 10.0 + random() % 10 / 100.0,
                50 - 5 * day + number / 5.0 + random() % 50 / 100.0, 1000 + day + random() % 10 / 100.0,
                abs(random() % 400) / 10.0
            FROM times CROSS JOIN sources
            """;
        DateTimeOffset start = DateTimeOffset.UtcNow.AddDays(-Days);
        string[] names =
            [.. Enumerable.Range(1, Nodes).Select(node => node.ToString("'node-'0", CultureInfo.InvariantCulture))];
        int[] earlier = [.. Enumerable.Range(1, Days - 1)];
        using var file = HistoryFile.Open(path);
        file.Write((SqliteConnection history) =>
        {
            history.RunEach(
                "INSERT INTO sources VALUES (NULL, 'site', $1, 0)", names.Select(name => new object?[] { name }));
            history.Run(Insert, start.AddDays(Days - 1), Steps, 1000 * ReadingEverySeconds);
            Summaries.AddRowsAfter(history, rowId: 0);
            Copy(history, "summaries", earlier);

            // The page starts a chart at the oldest reading, so the first day is always there.
            Copy(history, "readings", earlier.Where(day => day < fullDays - 1 || day == Days - 1));
            RememberedNodes.AdoptOldSources(history);
        });
        var rise = new StoredDecision("site", "", 0, "change", "up", names[0], 1, 9, start, false, names);
        IEnumerable<Report> alarms = Enumerable.Range(1, 3 * Days).Select(round =>
            new Report(rise with { Id = $"{round}", Round = round, Time = start.AddHours((8 * round) - 1) }));
        file.Store(alarms, []);
        file.Write(history => history.Run("UPDATE alarms SET ending = $1, end_ms = start_ms + 600000", Ending.Seen));
    }

    private static void Copy(SqliteConnection history, string table, IEnumerable<int> daysEarlier)
    {
        history.Run($"CREATE TEMP TABLE day AS SELECT * FROM {table}");
        int shifted = 0;
        foreach (int days in daysEarlier.Reverse())
        {
            history.Run("UPDATE day SET time_ms = time_ms - $1", (days - shifted) * TimeSpan.MillisecondsPerDay);
            history.Run($"INSERT OR IGNORE INTO {table} SELECT * FROM day");
            shifted = days;
        }

        history.Run("DROP TABLE day");
    }
}
