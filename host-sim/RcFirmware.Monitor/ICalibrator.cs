using System.Text.Json;
using RcFirmware.Desktop.Goals;

namespace RcFirmware.Monitor;

/// <summary>What a person wants found in one quantity.</summary>
/// <param name="Direction"><c>up</c>, <c>down</c> or <c>both</c>.</param>
/// <param name="SmallestChange">The least change that matters, in the sensor's units.</param>
internal sealed record QuantityGoal(string Quantity, string? Direction = null, double? SmallestChange = null);

/// <summary>Lengths of time are written as in a settings file, such as <c>24h</c>.</summary>
/// <param name="Over">The longest that the change may take to happen.</param>
/// <param name="Loss">The share of frames to expect to be lost. By default, what the nodes measure.</param>
/// <param name="IncludeEarlier">Use the quiet periods from before the latest survey too.</param>
internal sealed record CalibrationRequest(
    string? FalseAlarmEvery,
    IReadOnlyList<QuantityGoal>? Quantities = null,
    string? Over = null,
    double? Loss = null,
    bool IncludeEarlier = false);

/// <param name="FalseAlarms">The times of the alarms that a person has marked false.</param>
/// <param name="SettingsLevel">That of the oldest firmware.</param>
internal sealed record LearningRequest(
    TimeSpan FalseAlarmEvery, Goal? Goal, IReadOnlyList<Period> FalseAlarms, double Loss, int SettingsLevel);

/// <summary>A file of readings and the settings that go with it, named within one folder.</summary>
/// <param name="Columns">The quantities to read from it. None if it has only <c>value</c>.</param>
internal sealed record CalibrationInput(
    string Folder, string RecordingFile, string SettingsFile, IReadOnlyList<string> Columns)
{
    /// <summary>The times of the alarms that a calibration must not raise again.</summary>
    public IReadOnlyList<Period> FalseAlarms { get; init; } = [];
}

/// <summary>
/// Calibrates and replays. Each gives the JSON of the command of that name, reports progress from 0 to 1, and throws
/// <see cref="Core.InputException"/> or <see cref="IOException"/> with a reason that a person can act on.
/// </summary>
internal interface ICalibrator
{
    Task<JsonElement> CalibrateAsync(
        CalibrationInput input,
        CalibrationRequest request,
        string outFile,
        Action<double> progress,
        CancellationToken cancellation);

    Task<JsonElement> ReplayAsync(
        CalibrationInput input, double loss, Action<double> progress, CancellationToken cancellation);

    /// <summary>Reviews the settings in force against the readings.</summary>
    Task<LearningReview> LearnAsync(CalibrationInput input, LearningRequest request, CancellationToken cancellation);
}
