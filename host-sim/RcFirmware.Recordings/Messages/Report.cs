namespace RcFirmware.Recordings.Messages;

internal enum ReportKind
{
    /// <summary>The payload names its quantities.</summary>
    Fields,

    /// <summary>One of our own nodes' <c>reading</c> messages.</summary>
    Survey,

    /// <summary>One of our own nodes' <c>state</c> messages.</summary>
    State,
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

    /// <summary>Radio sensors of another model or channel may have the same id.</summary>
    public string Model { get; init; } = "";

    /// <summary>For our own nodes, the time since their boot.</summary>
    public double? RunningSeconds { get; init; }

    /// <summary>Null if the message holds no readings.</summary>
    public static Report? Of(Message message, RecordingOptions options)
    {
        if (message.Fields is null or [{ Name: "" }] || message.IsRetained || Topics.IsService(message.Topic))
        {
            return null;
        }

        if (!OwnReports.IsOurs(message))
        {
            return ForeignReports.Of(message, Topics.Levels(message.Topic), options);
        }

        Report? report = OwnReports.Of(message);
        return report is not null && MessageTime.IsArrivalBetter(message, ownIsMissing: report.Time is "", options)
            ? report with { Time = message.Arrival }
            : report;
    }
}
