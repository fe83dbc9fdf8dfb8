using CsCheck;

namespace RcFirmware.Core.Tests.Tasks;

internal static class SeededCases
{
    /// <summary>The same cases in every run. CsCheck's own seed fixes only the first.</summary>
    public static void ForEach<T>(this Gen<T> gen, int count, Action<T> test)
    {
        var random = new PCG(stream: 1, seed: 1);
        Assert.All(Enumerable.Range(0, count).Select(_ => gen.Generate(random, null, out Size _)), test);
    }
}
