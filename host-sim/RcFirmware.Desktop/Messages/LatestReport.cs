namespace RcFirmware.Desktop.Messages;

/// <summary>A sensor's latest value of one field, and enough earlier ones to know them if they come again.</summary>
internal sealed class LatestReport
{
    // A gateway that crashed remembers what it saved some minutes before.
    private const int ValuesKept = 16;

    private readonly Queue<double> _recent = [];

    /// <summary>Null before the first.</summary>
    public Measurement? Measurement { get; private set; }

    public string? Topic { get; private set; }

    public double Value { get; private set; } = double.NaN;

    /// <summary>The value before it.</summary>
    public double Previous { get; private set; } = double.NaN;

    public TimeSpan MeasuredAt { get; private set; }

    /// <summary>When the last value that was a number was measured.</summary>
    public TimeSpan? NumberAt { get; private set; }

    /// <summary>The date that its message gave it.</summary>
    public DateTimeOffset? Date { get; set; }

    public double? LastRetained { get; set; }

    public bool HadLately(double value) => _recent.Contains(value);

    public void Set(Measurement measurement, string topic, double value, TimeSpan measuredAt)
    {
        (Measurement, Topic, Previous, Value, MeasuredAt) = (measurement, topic, Value, value, measuredAt);
        NumberAt = double.IsNaN(value) ? NumberAt : measuredAt;
        _recent.Enqueue(value);
        if (_recent.Count > ValuesKept)
        {
            _recent.Dequeue();
        }
    }

    /// <summary>The sensor has gone, and its value with it.</summary>
    public void End() => Value = double.NaN;
}
