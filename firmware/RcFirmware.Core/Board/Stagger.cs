using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Board;

/// <summary>
/// Boards that start together, after a power cut or with new settings, would send together for hours. Their frames
/// would reach each board in one burst, of which it keeps six, and the same late boards would never be heard.
/// </summary>
public static class Stagger
{
    // Many times the wait between an access point's bursts, yet too short to matter at start-up.
    private const int LongestMs = 5000;

    /// <summary>How long to wait before a station's first poll, from which its slots count.</summary>
    public static int DelayMs(int slotMs, long seed) =>
        new SeededRandom(seed).Below(slotMs < LongestMs ? slotMs : LongestMs);
}
