namespace RcFirmware.Desktop.Files;

/// <summary>A file's new text, written beside it under another name until it is whole.</summary>
internal sealed class PendingFile : IDisposable
{
    private readonly string _path;
    private readonly FileStream _stream;

    public PendingFile(OutputFile output)
    {
        Output = output;
        Target = RealPath.Of(output.Path);
        string folder = Path.GetDirectoryName(Target)!;
        FileOwner.CreateFolder(folder);
        _path = Path.Combine(folder, $".rcnet-{Path.GetRandomFileName()}");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite };
        if (!OperatingSystem.IsWindows() && output.HoldsSecret)
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }
        else if (!OperatingSystem.IsWindows() && File.Exists(Target))
        {
            options.UnixCreateMode = File.GetUnixFileMode(Target);
        }

        _stream = new FileStream(_path, options);
        FileOwner.Inherit(_path, replaced: Target);
    }

    public OutputFile Output { get; }

    /// <summary>The file itself, if the path is a link to it.</summary>
    public string Target { get; }

    public bool ReplacesSomething => new FileInfo(Target) is { Exists: true, Length: > 0 };

    public void Append(Action<Stream> write)
    {
        _stream.Seek(0, SeekOrigin.End);
        write(_stream);
        _stream.Flush(flushToDisk: true);
    }

    public string Checksum() => ChecksumLine.Checksum(_stream);

    /// <summary>Puts the new text in the target's place, in one step.</summary>
    /// <param name="replaceable">The checksums of contents that need no copy.</param>
    public KeptCopy? Commit(IEnumerable<string> replaceable)
    {
        bool needsCopy =
            Output.KeepsCopy && ReplacesSomething && !replaceable.Append(Checksum()).Contains(OldChecksum());
        _stream.Dispose();
        if (!needsCopy)
        {
            File.Move(_path, Target, overwrite: true);
            return null;
        }

        string copy = CopyPaths().First(path => !Path.Exists(path));
        FileOwner.CreateFolder(Path.GetDirectoryName(Path.GetFullPath(copy))!);
        File.Replace(_path, Target, copy);
        return new KeptCopy(Output.Path, copy);
    }

    public void Dispose()
    {
        try
        {
            _stream.Dispose();
        }
        finally
        {
            File.Delete(_path);
        }
    }

    private string OldChecksum()
    {
        using FileStream old = File.OpenRead(Target);
        return ChecksumLine.Checksum(old);
    }

    private IEnumerable<string> CopyPaths()
    {
        if (Output.CopyPath is string chosen)
        {
            yield return chosen;
        }

        string beside = new FileInfo(Output.Path).LinkTarget is null ? Output.Path : Target;
        for (int number = 1; ; number++)
        {
            yield return $"{beside}.{number}.bak";
        }
    }
}
