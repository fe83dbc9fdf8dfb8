namespace RcFirmware.Recordings.Tests;

/// <summary>One small recording of two nodes, to be written in every form that must give the same result.</summary>
public abstract class SameRecordingFixture : RecordingFixture
{
    protected static readonly DateTime Start = new(2025, 3, 14, 15, 0, 0, DateTimeKind.Utc);
    protected static readonly double[] A = [21.5, 21.25, -3, 22.125, 21, 20.5];
    protected static readonly double[] B = [1001.5, 999.75, 1002, 1003.25, 1000, 998.5];

    protected static void AssertSame(Recording recording, bool dated = true)
    {
        Assert.Equal(A, Readings(recording, 0));
        Assert.Equal(B, Readings(recording, 1));
        Assert.Equal(TimeSpan.FromSeconds(4), recording.Slot);
        Assert.Equal(Start.AddSeconds(20), dated ? recording.TimeOf(5) : Start + (recording.TimeOf(5) - recording.TimeOf(0)));
    }

    protected static string Wide(string header, Func<DateTime, double, double, string> line) =>
        Lines(header, A.Length, row => line(Start.AddSeconds(4 * row), A[row], B[row]));

    /// <summary>A line for each node.</summary>
    protected static string Each(string header, Func<DateTime, string, double, string> line) =>
        Wide(header, (time, a, b) => $"{line(time, "a", a)}\n{line(time, "b", b)}");

    protected static long Unix(DateTime time) => new DateTimeOffset(time).ToUnixTimeSeconds();

    protected void AssertReadsAsAAndB(string form, string text, RecordingOptions options = null, bool dated = true)
    {
        Recording recording = null;
        Exception error = Record.Exception(() =>
        {
            recording = Read(text, options);
            Assert.Equal(["a", "b"], recording.Nodes);
            AssertSame(recording, dated);
        });
        Assert.True(error is null, $"{form}: {error?.Message} {string.Join(' ', recording?.Warnings ?? [])}");
    }
}
