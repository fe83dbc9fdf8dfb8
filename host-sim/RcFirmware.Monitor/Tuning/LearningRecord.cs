using System.Text.Json;
using Microsoft.Data.Sqlite;
using RcFirmware.Desktop.Goals;
using RcFirmware.Monitor.History;

namespace RcFirmware.Monitor.Tuning;

/// <summary>What learning remembers across a restart. It is stored as JSON, so its names must stay.</summary>
/// <param name="Revision">The one that was in force after the last review.</param>
internal sealed record LearningRecord(
    bool Paused = false, DateTimeOffset? Reviewed = null, int? Revision = null, LearningReview? Review = null)
{
    /// <summary>The stated change that the review was for, in words.</summary>
    public string? Goal { get; init; }

    /// <summary>A shortfall stands until a review finds none, or the goal is another.</summary>
    public string? ShortfallAt(int revision, Goal? goal) => Review?.Shortfall switch
    {
        { } found when revision == Revision => found,
        { } found when goal?.Describe() == Goal => $"{found} That was before the settings last changed. "
            + (Paused ? "Resume learning to have them reviewed." : "The next review will try the new ones."),
        _ => null,
    };

    public static LearningRecord Read(SqliteConnection history, string network) => history
        .Rows("SELECT record FROM learning WHERE network = $1", network)
        .Select(row => JsonSerializer.Deserialize<LearningRecord>(row.GetString(0), MonitorJson.Format))
        .FirstOrDefault() ?? new LearningRecord();

    public void Write(SqliteConnection history, string network) => history.Run(
        "INSERT OR REPLACE INTO learning VALUES ($1, $2)", network, JsonSerializer.Serialize(this, MonitorJson.Format));
}
