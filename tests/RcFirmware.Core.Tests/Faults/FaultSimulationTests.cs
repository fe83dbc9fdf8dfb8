using System.Collections.Concurrent;

namespace RcFirmware.Core.Tests.Faults;

public class FaultSimulationTests
{
    [Fact]
    public void Settled_networks_conserve_evidence_agree_and_recover_under_every_fault() => Storm("settled", 50);

    [Fact]
    public void Totals_networks_count_nothing_twice_agree_and_recover_under_every_fault() => Storm("totals", 50);

    /// <summary><c>RCNET_FAULT_SEEDS=10000</c> runs that many; <c>RCNET_FAULT_SEED=n</c> runs one.</summary>
    private static void Storm(string rule, int usualSeeds)
    {
        int[] seeds = Variable("RCNET_FAULT_SEED") is { } only
            ? [only]
            : [.. Enumerable.Range(1, Variable("RCNET_FAULT_SEEDS") ?? usualSeeds)];
        var failures = new ConcurrentBag<string>();
        (long audited, long dropped, long decisions) = (0, 0, 0);
        Parallel.ForEach(seeds, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            var run = new FaultRun(seed, rule);
            try
            {
                run.Run();
            }
            catch (Exception failure)
            {
                failures.Add($"RCNET_FAULT_SEED={seed} ({run}): {failure.Message.ReplaceLineEndings(" ")}");
            }

            Interlocked.Add(ref audited, run.FramesAudited);
            Interlocked.Add(ref dropped, run.FramesDropped);
            Interlocked.Add(ref decisions, run.Decisions);
        });

        string listed = string.Join('\n', failures.Order().Take(30));
        Assert.True(failures.IsEmpty, $"{failures.Count} of {seeds.Length} seeds failed:\n{listed}");
        bool exercised = audited > 0 && dropped > 0 && decisions > seeds.Length;
        Assert.True(seeds.Length < 50 || exercised, "The storms exercised too little.");
    }

    private static int? Variable(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : null;
}
