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
    private const int Target = 500;
    private const int Runs = 20;
    private const int FormingSlots = 120;

    // Several roll calls long.
    private const int TimedSlots = 96;

    private const string Common = "direction = both\nquantity = temperature\nthreshold = 1000\n"
        + "key = 00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff\n";

    public static void Main()
    {
        try
        {
            Console.WriteLine("Iterations of the reference loop for one node's slot (target " + Target.ToString() + "):");
            Report("page, 2 nodes", "", 2, overhearing: false);
            Report("hybrid, 2 nodes", "statistic = hybrid", 2, overhearing: false);
            Report("page, 10 nodes", "", 10, overhearing: false);
            Report("hybrid, 10 nodes", "statistic = hybrid", 10, overhearing: false);
            Report("page, 10 nodes, every frame broadcast", "", 10, overhearing: true);
            Report("hybrid, 10 nodes, every frame broadcast", "statistic = hybrid", 10, overhearing: true);
            Report("page, 4 nodes, running totals", "rule = totals", 4, overhearing: true);
            Report("page, 10 nodes, running totals", "rule = totals", 10, overhearing: true);
        }
        catch (Exception error)
        {
            Console.WriteLine("FAILED: " + error.ToString());
        }
    }

    // Every run does the same work, so each slot's least time is the one that nothing interrupted.
    private static void Report(string name, string settings, int nodes, bool overhearing)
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

        long cost = total * ReferenceLoop.Iterations / (reference * TimedSlots * nodes);
        Console.WriteLine(cost.ToString().PadLeft(6, ' ') + (cost <= Target ? "  met     " : "  MISSED  ") + name);
    }

    private static SmallNetwork Form(string settings, int nodes, bool overhearing)
    {
        var network = new SmallNetwork(SettingsFile.Parse(settings, "benchmark"), nodes, lossPercent: 0, overhearing, digest: null);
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
        double[] readings = new double[network.Nodes.Length];
        for (int i = 0; i < readings.Length; i++)
        {
            readings[i] = 21 + network.Noise();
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
