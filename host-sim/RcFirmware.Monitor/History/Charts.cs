using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>A network's readings and evidence over a period, with one value for each step of time.</summary>
/// <param name="First">The start of the first step.</param>
/// <param name="Series">By series and then by node, each step's value or null.</param>
internal sealed record Chart(
    Period Period, DateTimeOffset First, double StepSeconds, Dictionary<string, Dictionary<string, float?[]>> Series);

/// <summary>Draws charts from the history.</summary>
internal static class Charts
{
    public const int MaxNodes = 128;
    private const int MaxSteps = 480;
    private const int LeastSteps = 120;

    // In each series. Many nodes get coarser steps, or the page would be slow to load and to draw.
    private const int MostPoints = 9000;

    // A step whose readings spread this many times as far as usual holds something that must stay visible.
    private const double NotableSpread = 3;

    private static readonly long[] StepsMs =
    [
        500, 1_000, 2_000, 5_000, 10_000, 20_000, 30_000, 120_000, 240_000, 600_000, 1_200_000, 1_800_000,
    ];

    public static Chart Of(SqliteConnection history, string network, Period period)
    {
        const string Nodes = "SELECT DISTINCT node FROM sources WHERE network = $1 ORDER BY node LIMIT $2";
        string[] nodes = [.. history.Rows(Nodes, network, MaxNodes).Select(row => row.GetString(0))];
        int mostSteps = Math.Clamp(MostPoints / Math.Max(1, nodes.Length), LeastSteps, MaxSteps);
        long leastMs = (long)period.Length().TotalMilliseconds / mostSteps;
        long wholeHoursMs = ((leastMs / Summaries.CoarseStepMs) + 1) * Summaries.CoarseStepMs;
        long stepMs = StepsMs.FirstOrDefault(step => step >= leastMs, wholeHoursMs);
        long firstMs = Math.Max(0, period.From.ToUnixTimeMilliseconds()) / stepMs * stepMs;
        int steps = (int)Math.Max(0, ((period.To.ToUnixTimeMilliseconds() - firstMs) / stepMs) + 1);

        Dictionary<string, Dictionary<string, float?[]>> series = [];
        foreach (string node in nodes)
        {
            IEnumerable<SqliteDataReader> rows = history.Rows(Query(stepMs), network, node, firstMs, period.To, stepMs);
            foreach ((string name, Spread?[] spreads) in Gather(rows, steps))
            {
                series.TryAdd(name, []);
                series[name][node] = name is "evidence" or "lone" ? Peaks(spreads) : Levels(spreads);
            }
        }

        return new Chart(period, DateTimeOffset.FromUnixTimeMilliseconds(firstMs), stepMs / 1000.0, series);
    }

    private static string Query(long stepMs)
    {
        long summaryMs = Summaries.StepsMs.LastOrDefault(summary => stepMs % summary == 0);
        (string columns, string table) = summaryMs == 0
            ? (Summaries.OfReadings, "readings ON")
            : (Summaries.OfSummaries, $"summaries ON step_ms = {summaryMs} AND");
        return $"""
            SELECT (time_ms - $3) / $5, {columns} FROM sources CROSS JOIN {table} source = number
            WHERE network = $1 AND survey IN (0, 1, 2) AND node = $2 AND time_ms >= $3 AND time_ms <= $4 GROUP BY 1
            """;
    }

    private static Dictionary<string, Spread?[]> Gather(IEnumerable<SqliteDataReader> rows, int steps)
    {
        Dictionary<string, Spread?[]> gathered = [];
        foreach (SqliteDataReader row in rows)
        {
            for (int index = 0; index < Summaries.Series.Length; index++)
            {
                if (row.Number((2 * index) + 1) is not double low)
                {
                    continue;
                }

                if (!gathered.TryGetValue(Summaries.Series[index], out Spread?[]? spreads))
                {
                    gathered[Summaries.Series[index]] = spreads = new Spread?[steps];
                }

                spreads[row.GetInt32(0)] = new Spread(low, row.GetDouble((2 * index) + 2));
            }
        }

        return gathered;
    }

    private static float?[] Peaks(Spread?[] spreads) => [.. spreads.Select(spread => Plain(spread?.FarthestFrom(0)))];

    // The middle of each step makes a calm line, but would hide a spike that lasted a minute.
    private static float?[] Levels(Spread?[] spreads)
    {
        double[] widths = [.. spreads.OfType<Spread>().Select(spread => spread.Width).Order()];
        double notable = NotableSpread * widths[widths.Length / 2];
        float?[] levels = new float?[spreads.Length];
        double? before = null;
        for (int step = 0; step < spreads.Length; step++)
        {
            if (spreads[step] is { } spread)
            {
                bool stands = spread.Width > notable && before is not null;
                levels[step] = Plain(stands ? spread.FarthestFrom(before!.Value) : spread.Middle);
                before = stands ? before : spread.Middle;
            }
        }

        return levels;
    }

    // Seven digits are plenty for a chart, and halve the size of its JSON.
    private static float? Plain(double? value) =>
        value is double number ? (float)Math.Clamp(number, -1e30, 1e30) : null;

    private readonly record struct Spread(double Low, double High)
    {
        public double Width => High - Low;

        public double Middle => (Low / 2) + (High / 2);

        public double FarthestFrom(double level) => High - level >= level - Low ? High : Low;
    }
}
