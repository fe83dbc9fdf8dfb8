namespace RcFirmware.Monitor.Status;

internal readonly record struct Point(long TimeMs, double? Statistic, double? LoneStatistic, double? Reading, double? Estimate);

/// <summary>A node's latest points, for the charts.</summary>
internal sealed class Series
{
    public const int Capacity = 240;
    private const long StepMs = 500;

    private readonly List<Point> _points = [];

    public void Add(Point point)
    {
        if (_points.Count > 0 && _points[^1].TimeMs / StepMs == point.TimeMs / StepMs)
        {
            // Within a step a statistic's peak is kept, or a crossing of the threshold would vanish.
            Point earlier = _points[^1];
            _points[^1] = point with { Statistic = Peak(earlier.Statistic, point.Statistic), LoneStatistic = Peak(earlier.LoneStatistic, point.LoneStatistic) };
            return;
        }

        if (_points.Count == Capacity)
        {
            _points.RemoveAt(0);
        }

        _points.Add(point);
    }

    public Point[] ToArray() => [.. _points];

    private static double? Peak(double? earlier, double? later) => Math.Abs(later ?? 0) < Math.Abs(earlier ?? 0) ? earlier : later;
}
