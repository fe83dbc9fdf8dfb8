using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Membership;

/// <summary>
/// Membership's timeouts, in the node's own slots: a node that is paused does not age its neighbours.
/// </summary>
internal sealed class Timing(DetectionSettings settings)
{
    public const int BeaconSlots = 12;

    /// <summary>How long a booted node holds back its evidence while it looks for a network.</summary>
    public const int JoinSlots = 96;

    /// <summary>
    /// A neighbour silent for so long gives up its id to a new boot, even if no roll call has missed it.
    /// </summary>
    public const int TakeoverSlots = 72;

    /// <summary>How long a roll call is pressed, with a beacon every slot, before the silent count as dead.</summary>
    public const int PatienceSlots = 16;

    /// <summary>Slots between routine beacons. They are all that a bank sends, so it sends fewer.</summary>
    public readonly int Beacon = settings.Statistic == PageStatistic.Bank ? 3 * BeaconSlots : BeaconSlots;

    /// <summary>The least time between routine roll calls.</summary>
    public int Rest => 2 * Beacon;

    /// <summary>A routine roll call that has not grown for so long is overdue.</summary>
    public int Stall => 2 * Beacon;

    /// <summary>A neighbour silent for so long is no longer asked to average.</summary>
    public int Silence => 5 * Beacon;

    /// <summary>How long a conflict is reported after it was last proved.</summary>
    public int Conflict => 16 * Beacon;
}
