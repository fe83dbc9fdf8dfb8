namespace RcFirmware.Core.Updates;

/// <summary>
/// Where a node keeps the settings that it was sent: records 0 to 4, each a small file of its own.
/// A write need not be atomic, but it must leave the other records alone. Either method may throw.
/// </summary>
public interface ISettingsStore
{
    /// <summary>Null if the record has never been written.</summary>
    byte[]? Read(int record);

    void Write(int record, byte[] bytes);
}
