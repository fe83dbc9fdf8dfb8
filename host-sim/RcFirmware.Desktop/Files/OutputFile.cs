namespace RcFirmware.Desktop.Files;

/// <summary>A file for <see cref="SafeWriter"/> to write, as UTF-8.</summary>
/// <param name="Parts">Taken one at a time, so the text may be larger than memory.</param>
public sealed record OutputFile(string Path, IEnumerable<string> Parts)
{
    public OutputFile(string path, string text)
        : this(path, [text])
    {
    }

    /// <summary>A file that is not text.</summary>
    public OutputFile(string path, Action<Stream> writeBytes)
        : this(path, []) => WriteBytes = writeBytes;

    /// <summary>How the format writes a comment, which lets the file carry a <see cref="ChecksumLine"/>.</summary>
    public CommentStyle? Comments { get; init; }

    /// <summary>Only its owner may read it. Otherwise a replaced file keeps its permissions.</summary>
    public bool HoldsSecret { get; init; }

    /// <summary>The run read this file in order to bring it up to date, so being an input does not bar it.</summary>
    public bool UpdatesInput { get; init; }

    /// <summary>Where to keep the file that this replaces, if not beside it as <c>NAME.1.bak</c>.</summary>
    public string? CopyPath { get; init; }

    /// <summary>False for the program's own running state, whose earlier versions are of no use.</summary>
    public bool KeepsCopy { get; init; } = true;

    private Action<Stream>? WriteBytes { get; }

    internal void WriteTo(Stream stream)
    {
        WriteBytes?.Invoke(stream);
        SafeWriter.WriteTo(stream, Parts);
    }
}

/// <summary>What stands before and after a comment of one line.</summary>
public sealed record CommentStyle(string Opening, string Closing)
{
    public static CommentStyle Settings { get; } = new("# ", "");

    public static CommentStyle Markup { get; } = new("<!-- ", " -->");
}

/// <summary>What stood at <paramref name="Path"/> is now at <paramref name="Copy"/>.</summary>
public sealed record KeptCopy(string Path, string Copy)
{
    public override string ToString() => $"the earlier {Path} is kept as {Copy}.";
}
