using System.Net;

namespace RcFirmware.Monitor.Web;

/// <summary>
/// Lets each address try one wrong token a second, however many connections it opens. A right token waits behind
/// the wrong ones, or a prompt answer would give it away.
/// </summary>
internal sealed class GuessLimit(TimeProvider clock)
{
    public static readonly TimeSpan CostOfGuess = TimeSpan.FromSeconds(1);
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    private readonly Dictionary<IPAddress, TimeSpan> _busyUntil = [];
    private readonly long _started = clock.GetTimestamp();

    /// <summary>How long the answer must wait. Null if too many are waiting, and it is not to be given.</summary>
    public TimeSpan? WaitFor(IPAddress visitor, bool right)
    {
        lock (_busyUntil)
        {
            TimeSpan now = clock.GetElapsedTime(_started);
            foreach (IPAddress idle in _busyUntil.Keys.Where(address => _busyUntil[address] <= now))
            {
                _busyUntil.Remove(idle);
            }

            TimeSpan wait = _busyUntil.GetValueOrDefault(visitor, now) - now;
            if (wait >= LongestWait)
            {
                return null;
            }

            if (!right)
            {
                wait += CostOfGuess;
                _busyUntil[visitor] = now + wait;
            }

            return wait;
        }
    }
}
