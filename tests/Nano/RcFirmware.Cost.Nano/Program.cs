using System;
using RcFirmware.Core.Settings;
using RcFirmware.SelfTest;

namespace RcFirmware.Cost;

/// <summary>
/// What one node's slot costs: its sample, the exchange it starts, the one it answers, and its
/// share of beacons. Frames are signed with a stand-in for the native HMAC. The figures include
/// the few iterations that the simulator spends on copying frames.
/// </summary>
internal static class Program
{
    private const int TargetForOne = 500;
    private const int TargetForThree = 1000;
    private const int Runs = 8;
    private const int FormingSlots = 120;

    // Several roll calls long.
    private const int TimedSlots = 96;

    private const string Totals = "rule = totals\n";
    private const string Drift = "drift = 200\n";
    private const string Common = "direction = both\nthreshold = 1000\n"
        + "key = 00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff\n";

    public static void Main()
    {
        try
        {
            ReportAll("temperature", TargetForOne);
            ReportAll("temperature,humidity,pressure", TargetForThree);
        }
        catch (Exception error)
        {
            Console.WriteLine("FAILED: " + error.ToString());
        }
    }

    private static void ReportAll(string quantities, int target)
    {
        Console.WriteLine("Reference iterations a slot, for " + quantities + " (target " + target.ToString() + "):");
        string sum = "quantity = " + quantities + "\n";
        string hybrid = sum + "statistic = hybrid\n";
        Report("2 nodes", Cost(sum, 2, overhearing: false), target);
        Report("10 nodes, unicast", Cost(sum, 10, overhearing: false), target);
        Report("10 nodes, broadcast", Cost(sum, 10, overhearing: true), target);
        Report("10 nodes, broadcast, hybrid, drift", Cost(hybrid + Drift, 10, overhearing: true), target);
        Report("running totals, 4 nodes", Cost(sum + Totals, 4, overhearing: true), target);
        Report("running totals, 10 nodes", Cost(sum + Totals, 10, overhearing: true), target);
    }

    private static void Report(string name, long cost, int target) =>
        Console.WriteLine(cost.ToString().PadLeft(6, ' ') + (cost <= target ? "  met     " : "  MISSED  ") + name);

    // Every run does the same work, so each slot's least time is the one that nothing interrupted.
    private static long Cost(string settings, int nodes, bool overhearing)
    {
        long[] least = new long[TimedSlots];
        long reference = long.MaxValue;
        for (int run = 0; run < Runs; run++)
        {
            SmallNetwork network = Form(Common + settings, nodes, overhearing);
            for (int slot = 0; slot < TimedSlots; slot++)
            {
                long ticks = SlotTicks(network);
                least[slot] = run == 0 ? ticks : Least(least[slot], ticks);
            }

            reference = Least(reference, ReferenceLoop.Ticks());
        }

        long total = 0;
        foreach (long ticks in least)
        {
            total += ticks;
        }

        return total * ReferenceLoop.Iterations / (reference * TimedSlots * nodes);
    }

    private static SmallNetwork Form(string settings, int nodes, bool overhearing)
    {
        var file = SettingsFile.Parse(settings, "benchmark");
        var network = new SmallNetwork(file, nodes, lossPercent: 0, overhearing, digest: null);
        for (int slot = 0; slot < FormingSlots; slot++)
        {
            SlotTicks(network);
        }

        return network.Nodes[0].Weight == nodes && network.Nodes[0].NeighbourCount == nodes - 1
            ? network
            : throw new InvalidOperationException("The network did not form.");
    }

    private static long SlotTicks(SmallNetwork network)
    {
        double[][] readings = new double[network.Nodes.Length][];
        for (int i = 0; i < readings.Length; i++)
        {
            readings[i] = [double.NaN, 21 + network.Noise(), 1000 + network.Noise(), 40 + network.Noise()];
        }

        long start = DateTime.UtcNow.Ticks;
        for (int i = 0; i < readings.Length; i++)
        {
            network.Slot(i, readings[i]);
        }

        return DateTime.UtcNow.Ticks - start;
    }

    private static long Least(long a, long b) => a < b ? a : b;
}
