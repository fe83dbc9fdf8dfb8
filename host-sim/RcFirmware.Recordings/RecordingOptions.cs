using RcFirmware.Core.Settings;

namespace RcFirmware.Recordings;

/// <summary>Which number leads in a date such as 01/02/03.</summary>
public enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// <summary>What a user can say about a recording. Whatever is left unset is worked out from the file.</summary>
public sealed record RecordingOptions
{
    /// <summary>As a time column or a node column: the file has no such column.</summary>
    public const string None = "none";

    private const int UsualGapSlots = 10;

    /// <summary>The nodes to read, in order: columns of a wide table, or names in a long table's node column.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>One column; a date and a time; or the parts of a time, from the year down.</summary>
    public IReadOnlyList<string> TimeColumns { get; init; } = [];

    public string? NodeColumn { get; init; }

    /// <summary>
    /// The quantities to read: columns, names in a column of quantities, or words in the nodes' names.
    /// </summary>
    public IReadOnlyList<string> ValueColumns { get; init; } = [];

    /// <summary>For a capture, those quantities with their keys, as in <c>temperature=tC</c>.</summary>
    public IReadOnlyList<string> Fields { get; init; } = [];

    /// <summary>For a capture, the MQTT filters that a bridge would be given.</summary>
    public IReadOnlyList<string> Topics { get; init; } = [];

    /// <summary>For a capture, sensors to leave out.</summary>
    public IReadOnlyList<string> Ignored { get; init; } = [];

    /// <summary>For a capture, what each quantity is multiplied by.</summary>
    public IReadOnlyDictionary<Quantity, double> Scales { get; init; } = new Dictionary<Quantity, double>();

    /// <summary>For a capture, the nodes that the settings name.</summary>
    public IReadOnlyList<string> KnownNames { get; init; } = [];

    /// <summary>The one to read if the file has several and <see cref="ValueColumns"/> names none.</summary>
    public string? UsualQuantity { get; init; }

    /// <summary>Of a workbook.</summary>
    public string? Sheet { get; init; }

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

    /// <summary>How long a held reading stands.</summary>
    public TimeSpan? Stale { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>Whether 1,234 is a little more than one.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>The zone of times that name none, in a file that states none. Otherwise they are in UTC.</summary>
    public TimeZoneInfo? TimeZone { get; init; }

    internal bool IsForCaptures => Fields.Count + Topics.Count + Ignored.Count + Scales.Count > 0;

    internal TimeSpan GapFor(TimeSpan slot) => Gap ?? slot * UsualGapSlots;
}
