using RcFirmware.Core.Decisions;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Tasks;

public enum Readings
{
    Smooth,

    /// <summary>Rounded to steps so large that they nearly always repeat.</summary>
    Coarse,

    /// <summary>New every fifth slot, and repeated between.</summary>
    Held,
}

/// <summary>Thermometers at 21 °C with a noise of 0.1 °C, after a quiet start. Changes count their slots from its end.</summary>
internal sealed class Room
{
    public const string Settings = "quantity = temperature; baseline = 8; sigma = 0.1; threshold = 16; lone-threshold = 16";

    private readonly Readings _kind;
    private readonly Sensor _noise;
    private readonly double[] _held;
    private readonly int _onset;

    public Room(string settings, int nodes = 3, long seed = 1, Readings kind = Readings.Smooth, string topology = "complete")
    {
        Network = Bench.Plan($"{Settings}; {settings}", nodes, topology).Formed(seed);
        (_kind, _noise, _held) = (kind, Network.Noise(seed: seed), [.. Enumerable.Repeat(21.0, nodes)]);
        _onset = (int)Network.Time + 60;
        Run(60, (_, _) => 0);
        Network.ClearDecisions();
    }

    public SimulatedNetwork Network { get; }

    public int Larger => Network.Decisions.Count(decision => decision.IsLarger);

    public Outcome[] Alarms => [.. Network.Decisions.Select(decision => decision.Outcome)];

    /// <summary>The slot of each alarm.</summary>
    public int[] Slots => [.. Network.Decisions.Select(decision => (int)decision.FiredAt - _onset)];

    public static double Ramp(int slot, int slots) => Math.Clamp((slot + 1.0) / slots, 0, 1);

    public Room Run(int slots, Func<int, int, double> change)
    {
        Network.Run(slots, (node, time) => Read(node, (int)time - _onset, change));
        return this;
    }

    private double Read(int node, int slot, Func<int, int, double> change)
    {
        double noise = 0.1 * _noise(node, slot);
        double level = 21 + change(node, slot);
        return _kind switch
        {
            Readings.Coarse => Math.Round((level + (noise / 4)) / 0.3) * 0.3,
            Readings.Held => _held[node] = slot % 5 == 0 ? level + (noise / 3) : _held[node],
            _ => level + noise,
        };
    }
}
