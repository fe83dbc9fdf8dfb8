using RcFirmware.Core;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;

namespace RcFirmware.SelfTest;

/// <summary>A few nodes under one task, with a fifth of frames lost, a change, a sensor fault and a reboot.</summary>
public sealed class Scenario(string name, string settings, double shift, double stretch)
{
    private const int ChangeSlot = 200;
    private const int RebootSlot = 260;
    private const int Slots = 340;
    private const double Level = 21.5;
    private const double Sigma = 0.25;

    private const string Common = "# Text as people write it: ünïcödé, 🌡\r\nNetwork = \"Gewächshaus #2\"\n"
        + "sigma = 0,25\nsigma.\"Küche 温度 🌡 2\" = 2.6e-1  # one node's own\nslot = 500ms\n"
        + "key = 00112233445566778899aabbccddeeff00112233445566778899AABBCCDDEEFF\n";

    private const string AllQuantities = "quantity = pressure,temperature,humidity\n";

    public readonly string Name = name;

    /// <summary>How often each <see cref="Outcome"/> was published in the last run.</summary>
    public int[] Outcomes = new int[0];

    /// <summary>The first node's statistic at the end of the last run.</summary>
    public double Statistic;

    public static Scenario[] All() =>
    [
        new("page sum", "threshold = 9", 3, 1),
        new("page sum, down", "threshold = 9\nmean = 21.5", -1, 1),
        new("page bank", "statistic = bank\nthreshold = 9\nmean = 21.5", 1, 1),
        new("page hybrid", "statistic = hybrid\nthreshold = 9\nlone-threshold = 11\nmean = 21.5", 1, 1),
        new("page variance", "model = variance\nsigma-ratio = 2\nthreshold = 9\nmean = 21.5", 0, 2),
        new("page mixture", "model = mixture\nevidence = llr\nthreshold = 9\nmean = 21.5", 1.5, 1),
        new("page, three quantities, humidity down", AllQuantities + "threshold = 9\ndrift = 50", 3, 1),
        new("page, a leap", "threshold = 900", 100, 1),
        new("sprt", "task = sprt\nshift = 0.5\nmean = 21.5", 0.5, 1),
        new("sprt mixture", "task = sprt\nmodel = mixture\nmean = 21.5", 1, 1),
        new("fss", "task = fss\nsamples = 20\nmean = 21.5", 1, 1),
        new("fss variance", "task = fss\nmodel = variance\nsigma-ratio = 2\nsamples = 20\nmean = 21.5", 0, 2),
        new("estimate", "task = estimate\nforgetting = 10s", 4, 1),
        new("page totals, down", "rule = totals\nthreshold = 9\nmean = 21.5", -1, 1),
        new("sprt totals", "rule = totals\ntask = sprt\nshift = 0.5\nmean = 21.5", 0.5, 1),
        new("fss totals", "rule = totals\ntask = fss\nsamples = 20\nmean = 21.5", 1, 1),
        new("estimate totals", "rule = totals\ntask = estimate\nforgetting = 10s", 4, 1),
    ];

    /// <summary>Adds every frame, state and decision to the digest.</summary>
    public void Run(Digest digest)
    {
        var file = SettingsFile.Parse(Common + settings, Name);
        file = file.With("quantity", file.Text("quantity") ?? "temperature");

        // Four nodes with three quantities each would not fit a board's heap.
        int nodes = Quantities.In(file).Length == 1 ? 4 : 2;
        var network = new SmallNetwork(file, nodes, lossPercent: 20, overhearing: false, digest);
        for (int slot = 0; slot < Slots; slot++)
        {
            if (slot == RebootSlot)
            {
                network.Boot(nodes - 2);
            }

            for (int i = 0; i < nodes; i++)
            {
                double score = slot < ChangeSlot ? network.Noise() : shift + (stretch * network.Noise());
                bool isFaulty = i == nodes - 1 && slot is >= 120 and < 130;
                double celsius = isFaulty ? Faulty(slot) : Level + (Sigma * score);
                network.Slot(i, [double.NaN, celsius, 1000 + (Sigma * network.Noise()), 40 - (Sigma * score)]);
                AddState(digest, network.Nodes[i]);
            }
        }

        Outcomes = network.Outcomes;
        Statistic = network.Nodes[0].Statistic;
    }

    private static double Faulty(int slot) => slot < 125 ? double.NaN : -141;

    private static void AddState(Digest digest, Node node)
    {
        digest.Add(node.Statistic);
        digest.Add(node.LoneStatistic);
        digest.Add(node.Threshold);
        digest.Add(node.LiveNodes);
        digest.Add((int)node.Health);
        digest.Add((int)node.Alarm);
    }
}
