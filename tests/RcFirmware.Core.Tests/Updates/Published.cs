using System.Security.Cryptography;
using System.Text;

namespace RcFirmware.Core.Tests.Updates;

/// <summary>Messages of format 1, made from its description and none of the product's code.</summary>
internal static class Published
{
    public static readonly string Key = new('7', 64);

    public static readonly string[] Accepting = [$"key={Key}", "remote-settings=on"];

    public static byte[] Message(int revision, string settings, string node = "node-1", string network = "site", string? key = null)
    {
        byte[] body = Encoding.UTF8.GetBytes($"# rcnet-settings 1\n# {network}\n# {node}\nrevision = {revision}\n{settings}\n");
        return [.. body, .. Encoding.ASCII.GetBytes(Convert.ToHexStringLower(HMACSHA256.HashData(Convert.FromHexString(key ?? Key), body)))];
    }

    /// <summary>A revision that shows in the threshold: 100 more than its number.</summary>
    public static byte[] Numbered(int revision) => Message(revision, $"threshold = {100 + revision}");
}
