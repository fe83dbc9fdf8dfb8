using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Sensing;

/// <summary>
/// A steady drift keeps readings a steady distance from their moving baseline, and that distance
/// is not evidence. It is learnt twice: the recent one follows within the <c>drift</c> memory, and
/// the settled one creeps after it. Anything between the two is excused. With the recent one
/// alone, the end of a rise would look like a fall.
/// </summary>
internal sealed class Drift(SensorSettings settings)
{
    // An event pulls on the recent drift no harder than a reading this many shifts away.
    private const double Pull = 2;
    private const double YoungPull = 5;

    // The settled drift needs this many of the baseline's memories to move by one shift.
    private const int CreepMemories = 64;
    private const int PresentSlots = 8;

    // A young baseline falls further behind a drift with each slot, so the first distances must count least.
    private const double FirstSpan = 1;
    private const double FirstGrowth = 0.5;

    private readonly double _shift = settings.Sigma * settings.DriftScale;
    private readonly int _memorySlots = settings.DriftSlots;
    private readonly int _baselineSlots = settings.BaselineSlots;
    private double _span = FirstSpan;
    private int _creepSlots = 2 * settings.BaselineSlots;

    // Three averages of the distance, from the shortest memory to the longest.
    private double _present;
    private double _recent;
    private double _settled;

    /// <summary>
    /// The distances from the baseline that drift explains. A rise is measured from the higher, and a fall from the
    /// lower.
    /// </summary>
    public double High;
    public double Low;

    public void Forget()
    {
        _span = FirstSpan;
        _creepSlots = 2 * _baselineSlots;
        High = Low = _present = _recent = _settled = 0;
    }

    /// <summary>Both learn faster while they are young, since a node may boot into any drift.</summary>
    public void Learn(double residual)
    {
        double pull = Pull;
        if (_span < _memorySlots)
        {
            _span += 2 * _span < _baselineSlots ? FirstGrowth : 1;
            pull = YoungPull;
        }

        double surprise = Maths.Clamp(residual - _recent, pull * _shift);
        _present += (_recent + surprise - _present) / PresentSlots;
        _recent += surprise / _span;
        if (_creepSlots < CreepMemories * _baselineSlots)
        {
            Age();
        }

        // Only a drift that is still going on can settle, and one that is far from the last is an event.
        bool isYoung = _creepSlots < CreepMemories * _baselineSlots;
        if (isYoung || Maths.Abs(_present - _settled) < Pull * _shift)
        {
            _settled += Maths.Clamp(Lesser(_recent - _settled, _present - _settled), _shift / _creepSlots);
        }

        Enclose(isYoung);
    }

    // The one nearer to zero, or zero if they lie on either side of it.
    private static double Lesser(double a, double b)
    {
        if (a * b <= 0)
        {
            return 0;
        }

        return a * a < b * b ? a : b;
    }

    // A fall pulls the recent drift down. If High followed at once, a warming that went on after it would look like a
    // rise.
    private void Enclose(bool isYoung)
    {
        double high = _recent > _settled ? _recent : _settled;
        double low = _recent + _settled - high;
        double closing = _shift / (2 * _span);
        High = isYoung || high > High - closing ? high : High - closing;
        Low = isYoung || low < Low + closing ? low : Low + closing;
    }

    // A sudden change of slope is an event, and not the drift that the node booted into.
    private void Age()
    {
        bool disturbed = _span > PresentSlots && Maths.Abs(_present - _recent) > _shift;
        _creepSlots = disturbed ? CreepMemories * _baselineSlots : _creepSlots + 2;
    }
}
