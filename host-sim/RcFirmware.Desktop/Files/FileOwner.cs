using System.Runtime.InteropServices;
using System.Text;

namespace RcFirmware.Desktop.Files;

/// <summary>
/// What root makes in another user's folder is given to that user. Otherwise <c>sudo rcnet provision</c> would leave
/// files that the service cannot read. For other users, and off Linux, nothing changes hands.
/// </summary>
public static class FileOwner
{
    private const int CurrentFolder = -100;
    private const uint UserAndGroup = 0x8 | 0x10;

    /// <summary>Gives a new file the owner of the one that it will replace, or else of its folder.</summary>
    public static void Inherit(string path, string? replaced = null)
    {
        if (!OperatingSystem.IsLinux() || !Environment.IsPrivilegedProcess)
        {
            return;
        }

        string model = File.Exists(replaced) ? replaced : Path.GetDirectoryName(Path.GetFullPath(path))!;
        if (Statx(CurrentFolder, CString(model), 0, UserAndGroup, out Status status) == 0 && status.User != 0)
        {
            // This fails where a file system has no owners, and the file is then as usable as any other there.
            _ = Lchown(CString(path), status.User, status.Group);
        }
    }

    /// <summary>Creates a folder and any that are missing above it, each with the owner of its parent.</summary>
    public static void CreateFolder(string path)
    {
        string folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (!Directory.Exists(folder) && Path.GetDirectoryName(folder) is { } parent)
        {
            CreateFolder(parent);
            Directory.CreateDirectory(folder);
            Inherit(folder);
        }
    }

    private static byte[] CString(string path) => Encoding.UTF8.GetBytes(path + '\0');

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int Statx(int folder, byte[] path, int flags, uint wanted, out Status status);

    [DllImport("libc", EntryPoint = "lchown")]
    private static extern int Lchown(byte[] path, uint user, uint group);

    // struct statx. Unlike struct stat, it is the same on every processor.
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(20)]
        public uint User;

        [FieldOffset(24)]
        public uint Group;
    }
}
