using RcFirmware.Desktop;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>
/// A seeded Monte Carlo experiment, and its share of a progress bar. Work is cut into a fixed
/// number of chunks, each with its own seed, so the result does not depend on the cores.
/// </summary>
public sealed class Experiment(long seed, Action<double>? progress = null)
{
    internal const int Chunks = 16;

    /// <summary>Scales the work that calibration does. Its error grows as the inverse square root.</summary>
    public double Effort { get; init; } = 1;

    /// <summary>An experiment with its own random numbers, which fills this part of the bar.</summary>
    public Experiment Part(int stream, double from, double to) =>
        new(Rng.Split(seed, -1 - stream), done => progress?.Invoke(from + (done * (to - from)))) { Effort = Effort };

    /// <summary>The same experiment, doing this share of its work.</summary>
    internal Experiment WithEffort(double share) => new(seed, progress) { Effort = Effort * share };

    /// <summary>This chunk's share of the trials.</summary>
    internal static int Share(int trials, int chunk) => (trials + chunk) / Chunks;

    internal T[] Run<T>(Func<int, long, T> chunk)
    {
        var results = new T[Chunks];
        int done = 0;
        Parallel.For(0, Chunks, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, index =>
        {
            results[index] = chunk(index, Rng.Split(seed, index));
            progress?.Invoke(Interlocked.Increment(ref done) / (double)Chunks);
        });
        return results;
    }
}
