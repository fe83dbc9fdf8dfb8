namespace RcFirmware.Benchmarks;

internal static class Target
{
    /// <summary>Prints a ratio beside its target, and passes on whether it was met.</summary>
    public static bool Report(string name, double ratio, string target, bool met)
    {
        Console.WriteLine($"{name}: {ratio:G3}× (target: {target}){(met ? "" : " MISSED")}");
        return met;
    }
}
