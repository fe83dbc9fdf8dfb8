using RcFirmware.Desktop;

namespace RcFirmware.Recordings.Cells;

/// <summary>The trimmed cells of one line that is not blank.</summary>
internal readonly record struct Row(int Line, string[] Cells)
{
    /// <summary>Only a capture's rows can say that they hold no new reading.</summary>
    public Freshness Freshness { get; init; }

    /// <summary>How long before the row's time its reading was measured.</summary>
    public TimeSpan Age { get; init; }

    /// <summary>The number of cells up to the last that holds something.</summary>
    public int FilledWidth => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool IsComment => Cells[0].StartsWith('#') && !Cell.IsMissing(Cells[0]);

    /// <summary>Empty beyond the row's end.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}
