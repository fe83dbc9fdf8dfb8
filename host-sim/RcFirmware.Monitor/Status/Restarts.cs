namespace RcFirmware.Monitor.Status;

/// <summary>Counts how often a node has lately restarted or come back online, unless new settings made it.</summary>
internal sealed class Restarts
{
    public static readonly TimeSpan Window = TimeSpan.FromMinutes(10);
    private const int MostKept = 100;

    private readonly List<DateTimeOffset> _times = [];
    private bool _cameOnlineSinceState;

    public int Count(DateTimeOffset now) => _times.Count(time => now - time < Window);

    public void CameOnline(DateTimeOffset now)
    {
        Add(now);
        _cameOnlineSinceState = true;
    }

    /// <summary>A restart shows both as coming online and in the next state, and counts once.</summary>
    public void HearState(DateTimeOffset now, bool rebooted, bool newSettings)
    {
        if (newSettings && _cameOnlineSinceState)
        {
            _times.RemoveAt(_times.Count - 1);
        }
        else if (rebooted && !newSettings && !_cameOnlineSinceState)
        {
            Add(now);
        }

        _cameOnlineSinceState = false;
    }

    private void Add(DateTimeOffset now)
    {
        _times.Add(now);
        _times.RemoveRange(0, Math.Max(0, _times.Count - MostKept));
    }
}
