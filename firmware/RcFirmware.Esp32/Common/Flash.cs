using System.IO;
using RcFirmware.Core;
using RcFirmware.Core.Updates;

namespace RcFirmware.Esp32;

/// <summary>The files on the board's own drive.</summary>
internal sealed class Flash : ISettingsStore
{
    private const string RecordPrefix = @"I:\rcnet-air.";

    /// <summary>A file that the owner deploys.</summary>
    public static byte[] Require(string path) =>
        ReadIfPresent(path)
        ?? throw new InputException(path + " is missing: run rcnet provision, and deploy its files.");

    public byte[]? Read(int record) => ReadIfPresent(RecordPrefix + record.ToString());

    public void Write(int record, byte[] bytes) => File.WriteAllBytes(RecordPrefix + record.ToString(), bytes);

    private static byte[]? ReadIfPresent(string path) => File.Exists(path) ? File.ReadAllBytes(path) : null;
}
