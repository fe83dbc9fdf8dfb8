namespace RcFirmware.Benchmarks.Figures;

internal enum FigureSize
{
    /// <summary>Only shows that the command works. Its figures mean nothing.</summary>
    Tiny,

    Usual,

    /// <summary>Narrower intervals, in about an hour.</summary>
    Long,
}

/// <param name="Sections">Those asked for. None means all.</param>
/// <param name="Sites">The folder that the <c>sites</c> benchmark reads.</param>
/// <param name="Recordings">The folder of the other public recordings.</param>
internal sealed record FigureOptions(IReadOnlyList<string> Sections, FigureSize Size, string? Sites, string? Recordings)
{
    /// <summary>Null if the arguments make no sense.</summary>
    public static FigureOptions? Parse(string[] arguments) => arguments switch
    {
        [] => new([], FigureSize.Usual, null, null),
        ["--sites", string folder, .. var rest] => Parse(rest)?.WithSites(folder),
        ["--recordings", string folder, .. var rest] => Parse(rest)?.WithRecordings(folder),
        ["--size", string name, .. var rest] =>
            Enum.TryParse(name, ignoreCase: true, out FigureSize size) ? Parse(rest)?.WithSize(size) : null,
        [string section, .. var rest] => Parse(rest)?.WithSection(section),
    };

    public T BySize<T>(T tiny, T usual, T longest) => Size switch
    {
        FigureSize.Tiny => tiny,
        FigureSize.Usual => usual,
        _ => longest,
    };

    private FigureOptions WithSites(string folder) => this with { Sites = Path.GetFullPath(folder) };

    private FigureOptions WithRecordings(string folder) => this with { Recordings = Path.GetFullPath(folder) };

    private FigureOptions WithSize(FigureSize size) => this with { Size = size };

    private FigureOptions WithSection(string section) => this with { Sections = [section, .. Sections] };
}
