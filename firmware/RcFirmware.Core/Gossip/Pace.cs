using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Gossip;

/// <summary>
/// How well requests are being answered. Comparing the recent share of replies with the usual
/// one notices a partition or a burst of loss within a few slots, long before a roll call could.
/// </summary>
internal sealed class Pace(int turnsPerSlot)
{
    private const double RecentGain = 1.0 / 5;
    private const double UsualGain = 1.0 / 256;
    private const double Slowest = 1.0 / 16;

    // What piled up during an outage needs a few exchanges to spread, so the pace returns by steps.
    private const double Recovery = 1.4;

    private double _recent = 1;
    private double _usual = 0.5;
    private bool _answered = true;
    private int _askedAt = Counter.First;
    private int _lagTurns;

    /// <summary>1 while gossip goes as well as usual, and less when it does not.</summary>
    public double Value = 1;

    /// <summary>Where replies take several <see cref="Turns"/>, requests slow down to match.</summary>
    public bool IsTooSoon(int turn) => turn - _askedAt < _lagTurns;

    /// <summary>Requests sent together count as one.</summary>
    public void Asking(int turn)
    {
        double answers = _answered ? 1 : 0;
        _answered = false;
        _askedAt = turn;
        _recent += (answers - _recent) * RecentGain;
        _usual += (answers - _usual) * UsualGain;

        // Chance alone brings the ratio down to three quarters.
        double expected = (0.75 * _usual) + 1e-9;
        double pace = 1;
        if (_recent < expected)
        {
            double ratio = _recent / expected;
            pace = Maths.Max(ratio * ratio, Slowest);
        }

        Value = pace < Value * Recovery ? pace : Value * Recovery;
    }

    public void Answered(int afterTurns)
    {
        _answered = true;
        int lagTurns = afterTurns >= _lagTurns ? afterTurns : (_lagTurns + afterTurns) / 2;
        int mostTurns = Timing.BeaconSlots * turnsPerSlot;
        _lagTurns = lagTurns < mostTurns ? lagTurns : mostTurns;
    }
}
