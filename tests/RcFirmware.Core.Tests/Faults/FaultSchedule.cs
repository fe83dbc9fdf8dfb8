using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Faults;

/// <summary>Breaks a network in a new way every few slots. Faults overlap.</summary>
/// <param name="mayCut">Whether faults may cut a node off, as well as degrade its links.</param>
internal sealed class FaultSchedule(SimulatedNetwork network, Rng rng, bool mayCut)
{
    private readonly List<(double Until, Func<int, int, bool> Blocks)> _cuts = [];
    private readonly List<(double At, SimulatedBoard Board)> _reboots = [];

    /// <summary>Whether being cut off may mean a reboot too.</summary>
    public bool Reboots { get; init; } = true;

    public void Advance()
    {
        _cuts.RemoveAll(cut => cut.Until <= network.Time);
        network.Air.Blocks = _cuts.Count == 0 ? null : IsCut;
        _reboots.Where(reboot => reboot.At <= network.Time).ToList().ForEach(reboot => reboot.Board.Reboot());
        _reboots.RemoveAll(reboot => reboot.At <= network.Time);
        if (rng.Chance(1 / 100.0))
        {
            network.Boards[rng.Below(network.Boards.Count)].SetSlow(true);
        }

        if (rng.Chance(1 / 15.0))
        {
            Strike(network.Boards[rng.Below(network.Boards.Count)], rng.Below(network.Boards.Count));
        }
    }

    public void Stop()
    {
        _reboots.ForEach(reboot => reboot.Board.Reboot());
        (network.Air.Blocks, network.Air.Loss, network.Air.Duplication, network.Air.MaxDelaySlots) = (null, 0.1, 0, 0.02);
    }

    private bool IsCut(int from, int to)
    {
        foreach ((_, Func<int, int, bool> blocks) in _cuts)
        {
            if (blocks(from, to))
            {
                return true;
            }
        }

        return false;
    }

    private void Strike(SimulatedBoard board, int other)
    {
        switch (rng.Below(mayCut ? 10 : 5))
        {
            case 0:
                network.Air.Loss = rng.Between(0, 0.5);
                break;
            case 1:
                network.Air.Duplication = rng.Between(0, 0.3);
                break;
            case 2:
                // Each frame draws its own delay, so this reorders them too.
                network.Air.MaxDelaySlots = rng.Chance(0.5) ? rng.Between(0, 5) : 0.02;
                break;
            case 3:
                Cut(1, 4, (_, _) => true);
                break;
            case 4:
                board.Pause(rng.Between(1, 5));
                break;
            case 5:
                Cut(20, 200, (from, to) => from == board.Index && to == other);
                break;
            case 6:
                Cut(5, 150, (from, to) => (from < other) != (to < other));
                break;
            case 7:
                Cut(5, 100, rng.Chance(0.5) ? (_, to) => to == board.Index : (from, _) => from == board.Index);
                break;
            case 8:
                board.Pause(rng.Between(5, 60));
                break;
            case 9 when Reboots:
                board.Kill();
                _reboots.Add((network.Time + (rng.Chance(0.5) ? 1 : rng.Between(1, 120)), board));
                break;
        }
    }

    private void Cut(double leastSlots, double mostSlots, Func<int, int, bool> blocks) =>
        _cuts.Add((network.Time + rng.Between(leastSlots, mostSlots), blocks));
}
