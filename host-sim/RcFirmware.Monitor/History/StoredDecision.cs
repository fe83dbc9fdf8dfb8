namespace RcFirmware.Monitor.History;

/// <summary>One network decision, however many nodes reported it.</summary>
/// <param name="Time">The earliest time that any report puts it at.</param>
/// <param name="Late">It may have waited at the broker, and so have been taken before <paramref name="Time"/>.</param>
internal sealed record StoredDecision(
    string Network,
    string Id,
    long Round,
    string Decision,
    string? Direction,
    string? First,
    long? FirstId,
    double? Statistic,
    DateTimeOffset Time,
    bool Late,
    IReadOnlyList<string> ReportedBy);

/// <param name="Survey">From survey mode, rather than from a state message.</param>
internal sealed record StoredReading(string Network, string Node, bool Survey, DateTimeOffset Time, double Value);
