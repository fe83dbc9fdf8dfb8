using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Gossip;

/// <summary>
/// Parts a slot into turns. The first shares the new reading with a few neighbours at once. Each of the others
/// has one exchange: those that follow one another mix best, since each passes on what the last has brought.
/// </summary>
internal sealed class Turns
{
    // Measured: a quarter of the exchanges at once takes 4% off the delay, and more take off no more.
    private const int ExchangesPerExtraInFirst = 4;

    private readonly int _placesInFirst;

    // Below 1 where the rate is not a whole number.
    private readonly double _exchangesPerPlace;
    private double _exchangesOwed;

    public readonly int PerSlot;

    /// <summary>The turns of this slot that are still to come.</summary>
    public int Left;

    /// <param name="owed">From 0 to 1, and random, so that nodes with a low rate exchange in different slots.</param>
    public Turns(DetectionSettings settings, double owed)
    {
        bool averages = settings.Rule != SharingRule.Totals && settings.Statistic != PageStatistic.Bank;
        int whole = (int)settings.ExchangeRate;
        int places = whole < settings.ExchangeRate ? whole + 1 : whole;
        _placesInFirst = averages ? 1 + (places / ExchangesPerExtraInFirst) : places;
        _exchangesPerPlace = settings.ExchangeRate / places;
        _exchangesOwed = owed;
        PerSlot = 1 + places - _placesInFirst;
    }

    /// <summary>Gives the exchanges due in a turn. A slot's first turn makes up for any that the last missed.</summary>
    public int Take(bool isFirst)
    {
        _exchangesOwed += isFirst ? _exchangesPerPlace * (Left + _placesInFirst) : _exchangesPerPlace;
        Left = isFirst ? PerSlot - 1 : Left - 1;
        int due = (int)_exchangesOwed;
        _exchangesOwed -= due;
        return due;
    }
}
