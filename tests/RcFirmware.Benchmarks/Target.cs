namespace RcFirmware.Benchmarks;

internal static class Target
{
    /// <summary>Prints a ratio beside its target, and passes on whether it was met.</summary>
    public static bool Report(string name, double ratio, string target, bool met) =>
        Report(name, $"{ratio:G3}×", target, met);

    /// <summary>The <c>figures</c> benchmark makes a row of each such line.</summary>
    public static bool Report(string name, string measured, string target, bool met)
    {
        Console.WriteLine($"{name}: {measured} (target: {target}){(met ? "" : " MISSED")}");
        return met;
    }
}
