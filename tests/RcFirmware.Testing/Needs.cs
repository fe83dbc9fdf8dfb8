using Xunit;

namespace RcFirmware.Testing;

/// <summary>
/// What a test needs beyond the .NET SDK. A <c>[SkippableFact]</c> skips when it is absent,
/// except under <c>RCNET_NO_SKIPS</c>, which CI sets so that nothing goes untested there.
/// </summary>
public static class Needs
{
    /// <summary>The path of a public recording under <c>../shared/data</c>.</summary>
    public static string SharedData(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(Checkout.Root, "..", "shared", "data", relativePath));
        That(File.Exists(path), $"the public recording ../shared/data/{relativePath} is absent");
        return path;
    }

    /// <summary>The path of an installed program.</summary>
    public static string Program(string name)
    {
        string[] folders = [.. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator), "/usr/sbin"];
        string? path = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        That(path is not null, $"{name} is not installed");
        return path!;
    }

    public static void That(bool present, string otherwise)
    {
        if (!present && Environment.GetEnvironmentVariable("RCNET_NO_SKIPS") is not null)
        {
            throw new InvalidOperationException($"This test may not skip here, but {otherwise}.");
        }

        Skip.IfNot(present, otherwise);
    }
}
