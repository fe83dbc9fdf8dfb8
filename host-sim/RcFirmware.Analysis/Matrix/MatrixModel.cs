using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Matrix;

/// <summary>Each is the mean of its values under H0 and H1 (eq:arithm).</summary>
public sealed record SequentialResult(Measured ErrorRate, Measured Slots);

public sealed record FixedSampleResult(Measured FalseAlarmRate, Measured DetectionRate);

/// <summary>
/// Monte Carlo of the thesis's recursion, with synchronous slots and no frames. It shares no logic with the firmware,
/// so it is an independent check on it. Set options with <c>with</c>; results do not depend on <see cref="Threads"/>.
/// </summary>
public sealed record MatrixModel
{
    private const int TrialsPerBlock = 500;

    private MatrixModel(int nodes, float gain, IMixer mixer)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(nodes, 1);
        (Nodes, Gain, Mixer) = (nodes, gain, mixer);
    }

    public int Nodes { get; }

    public int Trials { get; init; } = 10_000;

    public int Seed { get; init; } = 1;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The node whose decisions count, as in the thesis; or null, for the first node to decide.</summary>
    public int? WatchedNode { get; init; }

    public SlotOrder Order { get; init; }

    internal float Gain { get; }

    internal IMixer Mixer { get; }

    internal IReadOnlyList<(int A, int B)> Links { get; private init; } = [];

    public static MatrixModel RunningConsensus(Gossip gossip) =>
        new(
            gossip.Topology.Nodes,
            gossip.Topology.Nodes,
            gossip is { GroupSize: 2, Loss: 0, ChanceOfOneMore: 0 } ? new PairMixer(gossip) : new GroupMixer(gossip))
        {
            Links = gossip.Topology.Edges,
        };

    /// <summary>A detector that sees every sample.</summary>
    public static MatrixModel Central(int nodes) => new(nodes, nodes, new PerfectMixer());

    /// <summary>Lone detectors that never gossip.</summary>
    public static MatrixModel Bank(int nodes) => new(nodes, 1, new NoMixer());

    /// <summary>The mean slots from a clean start to a false alarm.</summary>
    public Measured PageFalseAlarmSlots(GaussianChange change, double threshold, bool twoSided = false) =>
        Page(change, new StoppingRun(null, threshold, null), twoSided);

    /// <summary>
    /// The mean delay, counting the alarming slot, when the change follows <paramref name="quietSlots"/> without an
    /// alarm.
    /// 0 gives the thesis's worst case, and a few delays' worth gives the steady state.
    /// </summary>
    public Measured PageDelaySlots(
        GaussianChange change, double threshold, int quietSlots = 0, bool twoSided = false) =>
        Page(change, new StoppingRun(null, threshold, quietSlots), twoSided);

    /// <summary>The sequential test (eq:decseq2), with <see cref="Trials"/> under each hypothesis.</summary>
    public SequentialResult Sequential(Hypotheses hypotheses, Bounds thresholds)
    {
        (Measured Slots, Measured ForH1) Under(bool h1)
        {
            var run = new StoppingRun(thresholds.Lower, thresholds.Upper, h1 ? 0 : null);
            (Tally Slots, Tally ForH1)[] blocks =
                Blocks((block, trials) => run.Run(new LaneNetwork(this, Stream(block, h1), hypotheses), trials));
            return (Tally.Of(blocks.Select(block => block.Slots)), Tally.Of(blocks.Select(block => block.ForH1)));
        }

        static Measured Average(Measured a, Measured b) =>
            new((a.Mean + b.Mean) / 2, double.Hypot(a.StandardError, b.StandardError) / 2);

        (Measured slots0, Measured falseAlarms) = Under(h1: false);
        (Measured slots1, Measured detections) = Under(h1: true);
        return new(Average(falseAlarms, detections with { Mean = 1 - detections.Mean }), Average(slots0, slots1));
    }

    /// <summary>
    /// The fixed-sample test at <see cref="WatchedNode"/>, or else at node 0, with <see cref="Trials"/> under each
    /// hypothesis.
    /// </summary>
    public FixedSampleResult FixedSample(Hypotheses hypotheses, int slots, double threshold)
    {
        Measured Under(bool h1) => Tally.Of(Blocks((block, trials) =>
        {
            var network = new LaneNetwork(this, Stream(block, h1), hypotheses);
            Tally forH1 = default;
            RunFor([slots], network, h1, trials, (_, lanes) =>
            {
                for (int lane = 0; lane < lanes; lane++)
                {
                    forH1 += network.Statistic[WatchedNode ?? 0][lane] >= threshold ? 1 : 0;
                }
            });
            return forH1;
        }));

        return new(Under(h1: false), Under(h1: true));
    }

    /// <summary>Cumulative estimation of the mean, observed after each of these rising numbers of slots.</summary>
    public EstimationResult[] Estimate(params int[] slots)
    {
        EstimationMoments[][] blocks = Blocks((block, trials) =>
        {
            var network = new LaneNetwork(this, block, Hypotheses.PlainNoise);
            EstimationMoments[] moments = [.. slots.Select(slot => new EstimationMoments(this, slot))];
            RunFor(
                slots,
                network,
                underH1: false,
                trials,
                (stop, lanes) => moments[stop].Add([.. network.Statistic], lanes));
            return moments;
        });
        return
        [
            .. slots.Select((slot, stop) =>
                EstimationMoments.Combine(this, slot, [.. blocks.Select(block => block[stop])])),
        ];
    }

    /// <summary>One realisation: each node's statistic after each slot.</summary>
    internal double[][] Trace(Hypotheses hypotheses, int slots, int quietSlots, bool floorAtZero)
    {
        var network = new LaneNetwork(this, 0, hypotheses);
        double[][] trace = [.. Enumerable.Range(0, Nodes).Select(_ => new double[slots])];
        for (int slot = 0; slot < slots; slot++)
        {
            network.Step(LaneNetwork.Mask(slot >= quietSlots));
            if (floorAtZero)
            {
                network.FloorAtZero();
            }

            for (int node = 0; node < Nodes; node++)
            {
                trace[node][slot] = network.Statistic[node][0];
            }
        }

        return trace;
    }

    private static int Stream(int block, bool underH1) => (2 * block) + (underH1 ? 1 : 0);

    /// <summary>
    /// Runs trials sixteen at a time, and calls back at each stop with its index and the lanes in use.
    /// </summary>
    private static void RunFor(int[] stops, LaneNetwork network, bool underH1, int trials, Action<int, int> observe)
    {
        for (; trials > 0; trials -= LaneBuffer.Lanes)
        {
            network.Restart(LaneNetwork.Mask(true));
            for (int stop = 0, slot = 0; stop < stops.Length; stop++)
            {
                ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(stops[stop], slot);
                for (; slot < stops[stop]; slot++)
                {
                    network.Step(LaneNetwork.Mask(underH1));
                }

                observe(stop, Math.Min(trials, LaneBuffer.Lanes));
            }
        }
    }

    private Measured Page(GaussianChange change, StoppingRun run, bool twoSided)
    {
        Hypotheses[] sides = twoSided
            ? [Hypotheses.Of(change), Hypotheses.Of(change.Opposite)]
            : [Hypotheses.Of(change)];
        return Tally.Of(
            Blocks((block, trials) =>
                run.Run(new LaneNetwork(this, Stream(block, run.QuietSlots is not null), sides), trials).Slots));
    }

    /// <summary>Shares the trials among blocks, each with its own random streams, whichever thread runs it.</summary>
    private T[] Blocks<T>(Func<int, int, T> run)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Trials, 2);
        var results = new T[Math.Max(2, Trials / TrialsPerBlock)];
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, results.Length), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = Threads },
                block => results[block] = run(block, (Trials + block) / results.Length));
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        return results;
    }
}
