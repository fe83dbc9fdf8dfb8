using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>What the whole network sends in a slot while nothing changes, beacons and decisions included.</summary>
public sealed record Traffic(double FramesPerSlot, double BytesPerSlot)
{
    private const int Slots = 4000;

    /// <summary>Bytes include each frame's authentication tag.</summary>
    public static Traffic Measure(NetworkPlan plan, long seed)
    {
        SimulatedNetwork network = new SimulatedNetwork(plan, seed).Form();
        var model = new ModelSensor(network.Detection, seed);
        (long frames, long bytes) = (0, 0);
        network.Air.Tap = (_, frame) => (frames, bytes) = (frames + 1, bytes + frame.Length + Core.Wire.Frame.TagBytes);
        network.Run(Slots, (_, _) => model.Draw(false));
        return new((double)frames / Slots, (double)bytes / Slots);
    }
}
