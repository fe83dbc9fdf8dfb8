namespace RcFirmware.Core.Time;

/// <summary>Time that starts at 0 and never runs backwards, from an uptime that may: a board's tick wraps.</summary>
internal sealed class SteadyClock
{
    private long _uptimeMs = long.MaxValue;
    private long _steadyMs;

    public long Advance(long uptimeMs)
    {
        if (uptimeMs > _uptimeMs)
        {
            _steadyMs += uptimeMs - _uptimeMs;
        }

        _uptimeMs = uptimeMs;
        return _steadyMs;
    }
}
