namespace RcFirmware.Monitor.Status;

internal readonly record struct Point(long TimeMs, double? Statistic, double? Reading, double? Estimate);

/// <summary>A node's latest points, for the charts.</summary>
internal sealed class Series
{
    public const int Capacity = 240;
    private const long StepMs = 500;

    private readonly List<Point> points = [];

    public void Add(Point point)
    {
        if (points.Count > 0 && points[^1].TimeMs / StepMs == point.TimeMs / StepMs)
        {
            // Within a step the statistic's peak is kept, or a crossing of the threshold would vanish.
            bool lower = Math.Abs(point.Statistic ?? 0) < Math.Abs(points[^1].Statistic ?? 0);
            points[^1] = lower ? point with { Statistic = points[^1].Statistic } : point;
            return;
        }

        if (points.Count == Capacity)
        {
            points.RemoveAt(0);
        }

        points.Add(point);
    }

    public Point[] ToArray() => [.. points];
}
