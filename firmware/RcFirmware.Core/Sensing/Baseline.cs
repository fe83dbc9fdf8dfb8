using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Sensing;

/// <summary>
/// The level that a quiet reading is expected at: fixed, or a moving average of the node's own readings.
/// </summary>
internal sealed class Baseline(SensorSettings settings)
{
    // A sensor whose readings never agree must still get a baseline, or it would be ignored in silence.
    private const int MostDisagreements = 4;

    private readonly int _memorySlots = settings.BaselineSlots;
    private int _readings;
    private int _disagreements;

    public BaselineStage Stage = settings.BaselineSlots == 0 ? BaselineStage.Ready : BaselineStage.Empty;
    public double Level = settings.Mean;

    /// <summary>The readings that it still needs before it can show a small change.</summary>
    public int ReadingsUntilReady => Stage switch
    {
        BaselineStage.Ready => 0,
        BaselineStage.Learning when _readings + 2 < _memorySlots => _memorySlots - 1 - _readings,
        BaselineStage.Learning => 1,
        _ => _memorySlots > 2 ? _memorySlots - 1 : 1,
    };

    /// <summary>Null if it is fixed, or has no level yet.</summary>
    public SavedLevel? Save(double reading, int slotMs) => _memorySlots == 0 || Stage < BaselineStage.Learning
        ? null
        : new SavedLevel
        {
            Level = Level,
            Reading = reading,
            Readings = _readings,
            SlotMs = slotMs,
            IsReady = Stage == BaselineStage.Ready,
        };

    /// <summary>A level that was ready stays so, and grows into a longer memory as a plain average.</summary>
    public void Resume(SavedLevel saved, int slotMs)
    {
        if (_memorySlots > 0)
        {
            Level = saved.LevelFor(_memorySlots, slotMs);
            _readings = saved.Readings < _memorySlots ? saved.Readings : _memorySlots;
            Stage = saved.IsReady || _readings + 1 >= _memorySlots ? BaselineStage.Ready : BaselineStage.Learning;
        }
    }

    public void Forget()
    {
        if (_memorySlots > 0)
        {
            Stage = BaselineStage.Empty;
            _readings = _disagreements = 0;
        }
    }

    /// <summary>
    /// The first reading after power-up can be wrong, so the average starts from the second, and
    /// only once two in a row agree. Says whether this reading did.
    /// </summary>
    public bool Seek(double reading, double tolerance)
    {
        bool agrees = Stage == BaselineStage.Seeking && Maths.Abs(reading - Level) <= tolerance;
        if (agrees || ++_disagreements > MostDisagreements)
        {
            Stage = _memorySlots > 2 ? BaselineStage.Learning : BaselineStage.Ready;
            _readings = 1;
        }
        else
        {
            Stage = BaselineStage.Seeking;
        }

        Level = reading;
        return agrees;
    }

    /// <summary>A sensor that is seldom heard has only its last reading to leap from.</summary>
    public void Trust()
    {
        if (Stage == BaselineStage.Seeking)
        {
            Stage = BaselineStage.Learning;
            _readings = 1;
        }
    }

    public void MoveTo(double level) => Level = level;

    public void Follow(double reading)
    {
        double residual = reading - Level;
        if (Stage == BaselineStage.Learning)
        {
            Level += residual / ++_readings;
            Stage = _readings + 1 < _memorySlots ? BaselineStage.Learning : BaselineStage.Ready;
        }
        else if (_memorySlots > 0)
        {
            Level += residual / (_readings < _memorySlots ? ++_readings : _memorySlots);
        }
    }
}

internal enum BaselineStage
{
    /// <summary>There has been no reading.</summary>
    Empty,

    /// <summary>The last reading waits for another to agree with it.</summary>
    Seeking,

    /// <summary>The level is good enough to show a leap, but not yet a small change.</summary>
    Learning,

    Ready,
}
