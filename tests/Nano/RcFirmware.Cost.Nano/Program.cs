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
    private const int Runs = 25;
    private const int FormingSlots = 200;

    // A whole number of beacon periods, and longer than a roll call's.
    private const int TimedSlots = 32;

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
        }
        catch (Exception error)
        {
            Console.WriteLine("FAILED: " + error.ToString());
        }
    }

    private static void Report(string name, string settings, int nodes, bool overhearing)
    {
        var network = new SmallNetwork(SettingsFile.Parse(Common + settings, name), nodes, lossPercent: 0, overhearing, digest: null);
        Ticks(network, FormingSlots);
        if (network.Nodes[0].Weight != nodes || network.Nodes[0].NeighbourCount != nodes - 1)
        {
            throw new InvalidOperationException("The network did not form.");
        }

        // The least of many short runs, interleaved, is the one that nothing interrupted.
        long slots = long.MaxValue;
        long reference = long.MaxValue;
        for (int run = 0; run < Runs; run++)
        {
            slots = Least(slots, Ticks(network, TimedSlots));
            reference = Least(reference, ReferenceLoop.Ticks());
        }

        long cost = slots * ReferenceLoop.Iterations / (reference * TimedSlots * nodes);
        Console.WriteLine(cost.ToString().PadLeft(6, ' ') + (cost <= Target ? "  met     " : "  MISSED  ") + name);
    }

    private static long Ticks(SmallNetwork network, int slots)
    {
        int nodes = network.Nodes.Length;
        double[] readings = new double[slots * nodes];
        for (int i = 0; i < readings.Length; i++)
        {
            readings[i] = 21 + network.Noise();
        }

        long start = DateTime.UtcNow.Ticks;
        for (int i = 0; i < readings.Length; i++)
        {
            network.Slot(i % nodes, readings[i]);
        }

        return DateTime.UtcNow.Ticks - start;
    }

    private static long Least(long a, long b) => a < b ? a : b;
}
