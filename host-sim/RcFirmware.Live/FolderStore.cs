using System.Security.Cryptography;
using System.Text;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;
using RcFirmware.Desktop.Files;

namespace RcFirmware.Live;

/// <summary>
/// A desktop node's flash: five small files in a folder that any number of nodes may share. They hold no secret,
/// and are written in place as on a board, since <see cref="RemoteSettings"/> survives a torn one.
/// </summary>
internal sealed class FolderStore(string folder, NodeSettings node) : ISettingsStore
{
    private readonly string _stem = StemOf(node);

    public byte[]? Read(int record) => File.Exists(PathOf(record)) ? File.ReadAllBytes(PathOf(record)) : null;

    public void Write(int record, byte[] bytes)
    {
        FileOwner.CreateFolder(folder);
        using var file = new FileStream(PathOf(record), FileMode.Create, FileAccess.Write);
        FileOwner.Inherit(PathOf(record));
        file.Write(bytes);
        file.Flush(flushToDisk: true);
    }

    // A name is any text, which a file's name is not.
    private static string StemOf(NodeSettings node)
    {
        IEnumerable<char> letters = node.Name.Take(40).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_');
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{node.Network}\n{node.Name}"));
        return $"{string.Concat(letters)}-{Convert.ToHexStringLower(hash, 0, 4)}";
    }

    private string PathOf(int record) => Path.Combine(folder, FormattableString.Invariant($"{_stem}.{record}"));
}
