using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>What a quiet recording taught.</summary>
/// <param name="Settings">The settings that were given, with all that was learnt.</param>
/// <param name="IntervalSlots">For Page's test, the mean time between false alarms that was asked for.</param>
/// <param name="SupportedSlots">
/// The longest such time that the recording can confirm. Beyond it the threshold is extrapolated.
/// </param>
public sealed record RecordingCalibration(
    SettingsFile Settings, IReadOnlyList<QuantityCalibration> Quantities, double IntervalSlots, double SupportedSlots)
{
    public bool IsExtrapolated => IntervalSlots > SupportedSlots;
}

/// <summary>What it taught about one quantity.</summary>
/// <param name="Settings">As they apply to that quantity.</param>
/// <param name="Page">Null for the other tasks, which need only the scales.</param>
public sealed record QuantityCalibration(
    Quantity Quantity,
    SettingsFile Settings,
    IReadOnlyList<SensorScale> Sensors,
    IReadOnlyList<SetAside> SetAside,
    CommonDrift? Drift,
    PageCalibration? Page);

/// <param name="QuietAlarms">Alarms in the quiet recording itself, with gossip that calibration did not see.</param>
/// <param name="OutlierSlot">Where the recording seems not to be quiet.</param>
public sealed record PageCalibration(Thresholds Thresholds, int QuietAlarms, int? OutlierSlot)
{
    /// <summary>Null if no stretch is long enough for a trial, or the change is not one of level.</summary>
    public Sensitivity? Sensitivity { get; init; }

    /// <summary>Null if the user named no change, or no stretch is long enough to try it.</summary>
    public GoalResult? Goal { get; init; }

    /// <summary>Null unless running totals would be clearly faster.</summary>
    public TotalsGain? FasterRule { get; init; }
}

/// <summary>
/// The usual delays for a sudden change of this size at every sensor, as calibrated and with running totals.
/// </summary>
public sealed record TotalsGain(double Size, double DelaySlots, double TotalsDelaySlots);
