using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>What a quiet recording taught.</summary>
/// <param name="Settings">The settings that were given, with all that was learnt.</param>
/// <param name="Page">Null for the other tasks, which need only the scales.</param>
public sealed record RecordingCalibration(SettingsFile Settings, IReadOnlyList<SensorScale> Sensors, CommonDrift? Drift, PageCalibration? Page);

/// <param name="IntervalSlots">The mean time between false alarms that was asked for.</param>
/// <param name="SupportedSlots">The longest such time that the recording can confirm. Beyond it the threshold is extrapolated.</param>
/// <param name="QuietAlarms">Alarms in the quiet recording itself, with gossip that calibration did not see.</param>
/// <param name="OutlierSlot">Where the recording seems not to be quiet.</param>
public sealed record PageCalibration(
    double IntervalSlots, double SupportedSlots, Thresholds Thresholds, int QuietAlarms, int? OutlierSlot, Sensitivity? Sensitivity)
{
    public bool IsExtrapolated => IntervalSlots > SupportedSlots;
}
