using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

internal enum ReportKind
{
    /// <summary>The payload names its quantities.</summary>
    Fields,

    /// <summary>A bare number, on a topic that names no quantity that boards measure.</summary>
    Bare,

    /// <summary>One of our own nodes' <c>reading</c> messages.</summary>
    Survey,

    /// <summary>One of our own nodes' <c>state</c> messages.</summary>
    State,

    /// <summary>The sensor has left, so its readings stand no longer.</summary>
    Offline,
}

/// <param name="Part">Which of a device's several sensors; usually empty.</param>
internal sealed record Measurement(string Part, string Quantity, string Value);

/// <summary>What one message says: who measured what, and when.</summary>
/// <param name="Sender">From the general to the particular, as a topic's levels are.</param>
internal sealed record Report(ReportKind Kind, IReadOnlyList<string> Sender, IReadOnlyList<Measurement> Measurements)
{
    /// <summary>As written. Empty if the message has none.</summary>
    public string Time { get; init; } = "";

    /// <summary>The field that held it, which may state its unit.</summary>
    public string TimeName { get; init; } = "time";

    /// <summary>The payload holds its own time, so the same payload again is the same reading.</summary>
    public bool IsSelfTimed { get; init; }

    /// <summary>For our own nodes, the time since their boot.</summary>
    public double? RunningSeconds { get; init; }

    /// <summary>Null if the message holds no readings.</summary>
    public static Report? Of(Message message, RecordingOptions options)
    {
        if (message.Fields is not { } fields || message.IsRetained || Topics.IsService(message.Topic))
        {
            return null;
        }

        List<string> levels = Topics.Levels(message.Topic);
        if (fields is [{ Key: "" or "state" } only] && only.Value.Equals("offline", StringComparison.OrdinalIgnoreCase))
        {
            return new Report(ReportKind.Offline, levels, []) { Time = message.Arrival };
        }

        Report? report = fields switch
        {
            [{ Name: "" } bare] => OfBare(bare.Value, levels),
            _ when OwnReports.IsOurs(message) => OwnReports.Of(message),
            _ => ForeignReports.Of(message, levels, options),
        };

        // The capture's clock is likelier than a device's to be set, and to state its zone.
        bool arrivalIsBetter = message.Arrival.Length > 0 && options.TimeColumns.Count == 0
            && (report?.Time is "" || Cell.KindOf(message.Arrival) != CellKind.Clock);
        return arrivalIsBetter && report is not null
            ? report with { Time = message.Arrival, TimeName = "time" }
            : report;
    }

    private static Report? OfBare(string value, List<string> levels)
    {
        if (Cell.KindOf(value) is not (CellKind.Number or CellKind.Missing))
        {
            return null;
        }

        return Topics.TakeQuantity(levels) is string quantity
            ? new Report(ReportKind.Fields, levels, [new Measurement("", quantity, value)])
            : new Report(ReportKind.Bare, levels, [new Measurement("", "value", value)]);
    }
}
