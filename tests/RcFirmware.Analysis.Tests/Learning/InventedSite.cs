using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Recordings.Reading;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;
using RcFirmware.Testing;

namespace RcFirmware.Analysis.Tests.Learning;

/// <summary>Sensors that wander together by about 0.1, and have noise of their own.</summary>
internal static class InventedSite
{
    /// <param name="added">By node and slot, what happens beside that. NaN for no reading.</param>
    public static Recording Record(int nodes, int slots, TimeSpan slot, Func<int, int, double> added)
    {
        var rng = new Rng(1);
        double shared = 0;
        List<string> rows = ["seconds," + string.Join(',', Enumerable.Range(0, nodes).Select(node => $"n{node}"))];
        for (int index = 0; index < slots; index++)
        {
            shared = (0.98 * shared) + (0.02 * rng.Gaussian());
            IEnumerable<double> readings =
                Enumerable.Range(0, nodes).Select(node => 20 + shared + (0.02 * rng.Gaussian()) + added(node, index));
            rows.Add($"{index * slot.TotalSeconds},{string.Join(',', readings.Select(x => double.IsNaN(x) ? "" : $"{x:F3}"))}");
        }

        using var folder = new ScratchFolder();
        return RecordingReader.Read([folder.Write("site.csv", string.Join('\n', rows))], new());
    }

    public static NetworkPlan Network(Recording recording, SettingsFile settings) =>
        new(settings, Topology.Parse("complete", recording.Nodes.Count, 0)) { Names = recording.Nodes, Loss = 0.2 };

    /// <summary>From 0 before the start to 1 when it is over.</summary>
    public static double Ramp(int slot, int start, int slots) => Math.Clamp((slot - start + 1.0) / slots, 0, 1);
}
