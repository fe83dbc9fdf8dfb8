using RcFirmware.Core.Board;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Core.Tests.Board;

/// <summary>
/// Three real nodes in a line, each with a guarded sensor.
/// The ends hear one another only through the middle, whose sensor is the one to fail.
/// </summary>
internal sealed class GuardedLine
{
    private readonly SimulatedNetwork _network;
    private readonly FakeChip[] _chips = [new(1), new(2), new(3)];
    private readonly SensorGuard[] _guards;

    public GuardedLine(string more = "")
    {
        SettingsFile file = BoardFile.Parse($"sigma = {FakeChip.Sigma}\n{more}");
        _network = new SimulatedNetwork(new NetworkPlan(file, Topology.Parse("line", 3, 0)) { Loss = 0.02 }, seed: 1);
        _guards = [.. _chips.Select((chip, i) => new SensorGuard(new BoardSettings(file), chip, i) { Node = _network.Boards[i].Node })];
    }

    public FakeChip Chip => _chips[1];

    public SensorGuard Guard => _guards[1];

    public Health Health => _network.Boards[1].Node.Health;

    /// <summary>The middle node's health and readings in the last run.</summary>
    public HashSet<Health> Flags { get; } = [];

    public List<double> Readings { get; } = [];

    /// <summary>Runs slots of one second, in which there must be no alarm.</summary>
    public GuardedLine RunQuietly(int slots)
    {
        Flags.Clear();
        Readings.Clear();
        _network.Run(slots, Read);
        Assert.Empty(_network.Decisions);
        return this;
    }

    /// <summary>Shows that the middle relays: a change at one end must raise the alarm at the other.</summary>
    public void AssertRelays()
    {
        _chips[0].Level += 8 * FakeChip.Sigma;
        _network.Run(30, Read);
        Assert.Equal(Outcome.ChangeUp, _network.Boards[2].Node.LatestDecision.Outcome);
    }

    private double Read(int node, double time)
    {
        double reading = _guards[node].Read();
        if (node == 1)
        {
            Flags.Add(Health);
            Readings.Add(reading);
        }

        return reading;
    }
}
