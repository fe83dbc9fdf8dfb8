namespace RcFirmware.Recordings;

/// <summary>Sizes beyond which a recording is refused.</summary>
internal static class RecordingLimits
{
    public const int Nodes = 255;
    public const int Columns = 2000;
    public const int CellLength = 10_000;
    public const int Readings = 50_000_000;
    public const long FileBytes = 1L << 30;

    /// <summary>Names in a long table, before <c>--columns</c> picks among them.</summary>
    public const int Names = 5000;
}
