using RcFirmware.Core.Updates;

namespace RcFirmware.Core.Tests.Updates;

/// <summary>What a write that loses its power leaves behind. File systems differ.</summary>
public enum Tear
{
    Truncated,
    OverOldBytes,
    Erased,
    RolledBack,
}

/// <summary>A store whose power can fail after any byte.</summary>
internal sealed class Flash : ISettingsStore
{
    private Dictionary<int, byte[]> _records = [];

    /// <summary>What may still be written. Opening a record counts as one, and so does each byte.</summary>
    public int StepsLeft { get; set; } = int.MaxValue;

    public Tear Tear { get; set; }

    /// <summary>What every write throws, if anything.</summary>
    public Exception Error { get; set; }

    public int Writes { get; private set; }

    public Flash Copy(Tear tear, int stepsLeft) => new() { _records = new(_records), Tear = tear, StepsLeft = stepsLeft };

    public byte[]? Read(int record) => _records.GetValueOrDefault(record);

    public void Write(int record, byte[] bytes)
    {
        Assert.InRange(record, 0, 4);
        if (Error is not null)
        {
            throw Error;
        }

        int written = Math.Min(StepsLeft - 1, bytes.Length);
        StepsLeft -= written + 1;
        Writes++;
        byte[] old = Read(record) ?? [];
        _records[record] = Tear switch
        {
            _ when written == bytes.Length => bytes,
            _ when written < 0 => old,
            Tear.Truncated => bytes[..written],
            Tear.OverOldBytes => [.. bytes[..written], .. old.Skip(written)],
            Tear.Erased => [.. bytes[..written], .. Enumerable.Repeat((byte)0xFF, bytes.Length - written)],
            _ => old,
        };
    }
}
