namespace RcFirmware.Recordings.Cells;

/// <summary>Times counted from 1970, in seconds or a smaller unit.</summary>
internal static class UnixTime
{
    // 2001 to 2096. In any other unit these numbers would be a date in 1970 or in the far future.
    private const double FirstSecond = 1e9;
    private const double LastSecond = 4e9;

    private static readonly double[] UnitsSeconds = [1, 1e-3, 1e-6, 1e-9];

    /// <summary>The unit that makes the number a time of these years. Null if none does.</summary>
    public static double? UnitSeconds(double? number) =>
        Array.Find(UnitsSeconds, unit => number * unit is >= FirstSecond and < LastSecond) is > 0 and double found
            ? found
            : null;

    public static bool LooksLikeOne(string cell) => UnitSeconds(NumberFormat.Plain(cell.Replace(',', '.'))) is not null;

    /// <summary>To the millisecond. Null if it is out of range.</summary>
    public static long? TicksOf(double seconds) => Math.Abs(seconds) < LastSecond
        ? DateTime.UnixEpoch.Ticks + ((long)Math.Round(seconds * 1000) * TimeSpan.TicksPerMillisecond)
        : null;
}
