namespace RcFirmware.Recordings;

/// <summary>What a user can say about a recording. Whatever is left unset is worked out from the file.</summary>
public sealed record RecordingOptions
{
    /// <summary>As a time column or a node column: the file has no such column.</summary>
    public const string None = "none";

    /// <summary>The nodes to read, in order: columns of a wide table, or names in a long table's node column.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>One column, or a date column and a time column.</summary>
    public IReadOnlyList<string> TimeColumns { get; init; } = [];

    public string? NodeColumn { get; init; }

    public string? ValueColumn { get; init; }

    /// <summary>The first time to keep, in UTC.</summary>
    public DateTime? From { get; init; }

    /// <summary>The first time to leave out, in UTC.</summary>
    public DateTime? To { get; init; }

    /// <summary>Faster readings are thinned to one a slot. Rows with no time are one slot apart.</summary>
    public TimeSpan? Slot { get; init; }

    /// <summary>A longer silence ends a stretch.</summary>
    public TimeSpan? Gap { get; init; }

    /// <summary>Whether a reading stands until the next one, as in a log that has rows only on change.</summary>
    public bool? Hold { get; init; }

    /// <summary>Whether 01/02/2024 is the first of February.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>Whether 1,234 is a little more than one.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>The zone of times that name none.</summary>
    public TimeZoneInfo TimeZone { get; init; } = TimeZoneInfo.Utc;
}
