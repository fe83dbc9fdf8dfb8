using System.Text.Json;
using System.Text.Json.Serialization;
using RcFirmware.Monitor.History;

namespace RcFirmware.Monitor.Tuning;

internal enum CalibrationStage
{
    Exporting,
    Calibrating,
    Previewing,
    Ready,
    Applied,
    Failed,
}

/// <summary>An alarm of the history, and whether the new settings raise it too.</summary>
internal sealed record PastAlarm(StoredAlarm Alarm, bool RaisedAgain);

/// <summary>An alarm that the new settings would have raised.</summary>
/// <param name="IsNew">The history has none at that time.</param>
internal sealed record PreviewAlarm(
    DateTimeOffset Time, DateTimeOffset? End, string? Direction, string? Quantity, string? Node, bool IsNew);

/// <summary>What new settings would have done over the history.</summary>
internal sealed record Preview(Period Period, IReadOnlyList<PreviewAlarm> Alarms, IReadOnlyList<PastAlarm> Past);

/// <summary>One calibration as it stands at a moment.</summary>
/// <param name="Id">Lets a person apply the one that they looked at, and no other.</param>
internal sealed record CalibrationState(string Id, CalibrationRequest Request)
{
    public CalibrationStage Stage { get; init; }

    /// <summary>Of the whole, from 0 to 1.</summary>
    public double Progress { get; init; }

    public string? Error { get; init; }

    /// <summary>The quiet periods that it learnt from.</summary>
    public IReadOnlyList<Period> Periods { get; init; } = [];

    /// <summary>What <c>rcnet calibrate --json</c> printed.</summary>
    public JsonElement? Report { get; init; }

    /// <summary>The text of the settings file.</summary>
    public string? Settings { get; init; }

    public Preview? Preview { get; init; }

    /// <summary>The revision that it became.</summary>
    public int? Revision { get; init; }

    [JsonIgnore]
    public bool IsRunning => Stage < CalibrationStage.Ready;
}
