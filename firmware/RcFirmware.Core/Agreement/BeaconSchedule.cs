using RcFirmware.Core.Membership;

namespace RcFirmware.Core.Agreement;

/// <summary>When a node sends a beacon: by routine, while it looks for a network, and when it has news.</summary>
/// <param name="slotsToBeacon">Until the first routine beacon. It is random, so that nodes take turns.</param>
internal sealed class BeaconSchedule(
    int id, int beaconSlots, int slotsToBeacon, Beacons beacons, RollCall roll, LinkTable links, Conflicts conflicts)
{
    // Bounds the traffic of a network that is deciding.
    private const int PulsesPerSlot = 4;

    private int _slotsToBeacon = slotsToBeacon;
    private int _pulsesLeft;
    private bool _hasUncountedPartner;

    /// <summary>For how much longer a booted node may look for a network.</summary>
    public int SlotsToJoin = Timing.JoinSlots;

    public bool HasNews => roll.HasNews && _pulsesLeft > 0;

    public void StopJoining() => SlotsToJoin = 0;

    public void EndSlot(int now)
    {
        if (SlotsToJoin > 0)
        {
            Join();
        }

        if (--_slotsToBeacon == 0)
        {
            Review(now);
        }

        if (_hasUncountedPartner)
        {
            CallUncounted(now);
        }

        _pulsesLeft = PulsesPerSlot;
        if (roll.HasNews)
        {
            Pulse();
        }
    }

    public void Pulse()
    {
        if (HasNews)
        {
            _pulsesLeft--;
            beacons.Send();
        }
    }

    // A booted node calls out every slot at first, to be found sooner.
    private void Join()
    {
        if (links.PartnerCount == 0 && SlotsToJoin > Timing.JoinSlots - Timing.PatienceSlots)
        {
            roll.Announce();
        }

        SlotsToJoin--;
    }

    // The routine beacon lists the neighbours, so they are brought up to date first.
    private void Review(int now)
    {
        _slotsToBeacon = beaconSlots;
        conflicts.Review(roll.Live.Has(id) && links.PartnerCount > 0, now);
        links.Review(now);
        roll.Announce();
        _hasUncountedPartner = true;
    }

    // Routine beacons keep their place in an access point's bursts for minutes, and at the end of one, full queues
    // drop them all. So a node calls every slot while a neighbour that it hears is not yet in its network.
    private void CallUncounted(int now)
    {
        _hasUncountedPartner = false;
        for (int i = 0; i < links.PartnerCount; i++)
        {
            Link link = links.Partners[i];
            _hasUncountedPartner |= now - link.HeardAt < beaconSlots && !roll.Live.Has(link.Id);
        }

        if (_hasUncountedPartner)
        {
            roll.Announce();
        }
    }
}
