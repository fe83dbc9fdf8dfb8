using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Sources;

/// <summary>A file of some kind, as rows of cells.</summary>
internal abstract class RowSource(string path)
{
    public string Path => path;

    /// <summary>What stood between the cells, if they were text.</summary>
    public virtual string? Separator => null;

    /// <summary>A terminal put a time before every line, the header included.</summary>
    public virtual bool StampsEveryLine => false;

    /// <summary>The columns' names, if the source made the table itself. Its rows are then all data.</summary>
    public virtual string[]? Header => null;

    /// <summary>Each call starts again.</summary>
    public abstract IEnumerable<Row> Rows();

    /// <summary>The options as they apply to these rows.</summary>
    public virtual RecordingOptions Refine(RecordingOptions options) => options;

    public static StreamReader Rewind(StreamReader text)
    {
        text.BaseStream.Position = 0;
        text.DiscardBufferedData();
        return text;
    }
}
