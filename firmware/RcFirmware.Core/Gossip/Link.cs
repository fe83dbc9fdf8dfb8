namespace RcFirmware.Core.Gossip;

/// <summary>One place in the neighbour table. It outlasts silence, so that no amount in flight is lost.</summary>
internal sealed class Link(int place, int lanes) : Ledger(lanes)
{
    public readonly byte Place = (byte)place;

    /// <summary>The neighbour's id, or 0 while the place is free.</summary>
    public int Id;
    public int Boot;

    /// <summary>On a unicast link, where its last accepted frame came from.</summary>
    public long Address;

    public int OwnToken;
    public int TheirToken;

    /// <summary>Made of both tokens, and so never the same for two lives of a link.</summary>
    public int Session;

    public int Sequence;
    public int BeaconSequence;
    public int HeardAt;

    /// <summary>Whether the neighbour hears this node too.</summary>
    public bool TwoWay;

    /// <summary>A moving average of the beacons it sends for each that arrives, and how many went into that.</summary>
    public double BeaconsPerArrival;
    public int Arrivals;

    /// <summary>Requests since the last gossip frame from it.</summary>
    public int Unanswered;

    /// <summary>Whether a frame of some other session has come since then.</summary>
    public bool Disputed;

    /// <summary>The boot number of another node that claims this id, and since when it has.</summary>
    public int RivalBoot;
    public int RivalSince;
}
