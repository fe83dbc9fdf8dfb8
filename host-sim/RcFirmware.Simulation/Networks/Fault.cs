using System.Globalization;
using System.Text.RegularExpressions;
using RcFirmware.Core;
using RcFirmware.Core.Settings;

namespace RcFirmware.Simulation.Networks;

public enum FaultKind
{
    Kill,
    Reboot,
    Pause,
    Stuck,
    Partition,

    /// <summary>A slow processor, whose queue of six datagrams fills while it works.</summary>
    Slow,
}

/// <summary>Something that goes wrong in a simulated run, written <c>kind:node@slot</c> with an optional <c>+slots</c>.</summary>
/// <param name="Node">Counted from 1. A partition cuts nodes 1 to this one off from the rest.</param>
/// <param name="Slots">How long it lasts: for ever, if not given.</param>
public sealed partial record Fault(FaultKind Kind, int Node, int Slot, int Slots)
{
    public const string Syntax = "kill, reboot, pause, slow, stuck or partition, as in kill:3@100 or partition:5@100+50";

    public static Fault Parse(string text, int nodes)
    {
        Match match = Pattern().Match(text);
        if (!match.Success)
        {
            throw new InputException($"'{text}' is not a fault. Write {Syntax}.");
        }

        int Number(int group) => match.Groups[group].Success
            ? int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture)
            : int.MaxValue;
        return Number(2) >= 1 && Number(2) <= nodes
            ? new Fault(Enum.Parse<FaultKind>(match.Groups[1].Value, ignoreCase: true), Number(2), Number(3), Number(4))
            : throw new InputException($"'{text}' names a node that is not among 1 to {nodes}.");
    }

    public bool IsActive(int slot) => slot >= Slot && slot - Slot < Slots;

    public bool Blocks(int from, int to, int slot) => Kind == FaultKind.Partition && IsActive(slot) && (from < Node) != (to < Node);

    /// <summary>Does to the board whatever falls due in this slot.</summary>
    public void Apply(SimulatedNetwork network, int slot)
    {
        SimulatedBoard board = network.Boards[Node - 1];
        bool starts = slot == Slot;
        bool ends = slot - Slot == Slots;
        if (Kind == FaultKind.Kill && starts)
        {
            board.Kill();
        }
        else if ((Kind == FaultKind.Kill && ends) || (Kind == FaultKind.Reboot && starts))
        {
            board.Reboot();
        }
        else if (Kind == FaultKind.Pause && starts)
        {
            board.Pause(Slots);
        }
        else if (Kind == FaultKind.Slow && (starts || ends))
        {
            // On a broadcast link, most of what fills the queue is meant for others.
            network.Air.BroadcastsAll |= network.Plan.Link() == LinkKind.Broadcast;
            board.SetSlow(starts);
        }
    }

    [GeneratedRegex(@"^(kill|reboot|pause|slow|stuck|partition):([0-9]{1,9})@([0-9]{1,9})(?:\+([0-9]{1,9}))?$", RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();
}
