using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Gossip;

/// <summary>
/// Parts a slot into turns of at most one exchange each. Exchanges that follow one another mix far
/// better than the same number at once, since each passes on what the last has brought.
/// </summary>
internal sealed class Turns
{
    private readonly double _exchangesPerTurn;
    private double _exchangesOwed;

    public readonly int PerSlot;

    /// <summary>The turns of this slot that are still to come.</summary>
    public int Left;

    /// <param name="head">From 0 to 1, and random, so that nodes with a low rate exchange in different slots.</param>
    public Turns(DetectionSettings settings, double head)
    {
        bool averages = settings.Rule != SharingRule.Totals && settings.Statistic != PageStatistic.Bank;
        int whole = (int)settings.ExchangeRate;
        int roundedUp = whole < settings.ExchangeRate ? whole + 1 : whole;
        PerSlot = averages ? roundedUp : 1;
        _exchangesPerTurn = settings.ExchangeRate / PerSlot;
        _exchangesOwed = head;
    }

    /// <summary>Gives the exchanges due in a turn. A slot's first turn makes up for any that the last missed.</summary>
    public int Take(bool isFirst)
    {
        _exchangesOwed += isFirst ? _exchangesPerTurn * (Left + 1) : _exchangesPerTurn;
        Left = isFirst ? PerSlot - 1 : Left - 1;
        int due = (int)_exchangesOwed;
        _exchangesOwed -= due;
        return due;
    }
}
