using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Time;

/// <summary>
/// Waits that double up to a limit. Each is cut by up to half at random, so that nodes do not retry together.
/// </summary>
internal sealed class Backoff(int firstMs, int longestMs, long seed)
{
    private readonly SeededRandom _random = new(seed);
    private int _limitMs;

    public int NextMs()
    {
        _limitMs = _limitMs == 0 ? firstMs : _limitMs < longestMs / 2 ? 2 * _limitMs : longestMs;
        return _limitMs - _random.Below(_limitMs / 2);
    }

    public void Reset() => _limitMs = 0;
}
