namespace System
{
    public static class Environment
    {
        public static extern long TickCount64 { get; }
    }
}

namespace System.IO
{
    public static class File
    {
        public static extern bool Exists(string path);
        public static extern byte[] ReadAllBytes(string path);
        public static extern void WriteAllBytes(string path, byte[] bytes);
    }
}

namespace System.Security.Cryptography
{
    public class HMACSHA256
    {
        public static extern byte[] HashData(byte[] key, byte[] source);
    }
}

namespace nanoFramework.Runtime.Native
{
    public enum RebootOption { NormalReboot }

    public static class GC
    {
        public static extern uint Run(bool compactHeap);
    }

    public class Power
    {
        public static extern void RebootDevice(RebootOption rebootOption = RebootOption.NormalReboot);
    }

    public static class SystemInfo
    {
        public static extern string TargetName { get; }
    }
}
