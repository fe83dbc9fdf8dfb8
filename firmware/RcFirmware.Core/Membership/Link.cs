using System;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Membership;

/// <summary>One place in the neighbour table. It outlasts silence, so that no amount in flight is lost.</summary>
internal sealed class Link(int place)
{
    private const int ArrivalsAveraged = 50;
    private const int MaxGapCounted = 50;

    // So many unanswered requests, with frames of another session arriving, mean that the
    // two ends disagree about the session. Only a new handshake mends that.
    private const int MaxUnanswered = 16;

    private int _arrivals;
    private int _unanswered;
    private bool _disputed;

    public readonly byte Place = (byte)place;

    /// <summary>The neighbour's id, or 0 while the place is free.</summary>
    public int Id;
    public int Boot;

    /// <summary>On a unicast link, where its last accepted frame came from.</summary>
    public long Address;

    /// <summary>Set whenever the link opens.</summary>
    public LinkTerms Terms = null!;

    public int OwnToken;
    public int TheirToken;

    /// <summary>Made of both tokens, and so never the same for two lives of a link.</summary>
    public int Session;

    public int Sequence;
    public int BeaconSequence;
    public int HeardAt;

    /// <summary>Whether the neighbour hears this node too.</summary>
    public bool TwoWay;

    /// <summary>A moving average of the beacons it sends for each that arrives.</summary>
    public double BeaconsPerArrival;

    /// <summary>The boot number of another node that claims this id, and since when it has.</summary>
    public int RivalBoot;
    public int RivalSince;

    public bool NeedsHandshake => _disputed && _unanswered >= MaxUnanswered;

    /// <summary>Starts a new life from the handshake frame that proved the neighbour alive.</summary>
    public void Open(byte[] frame, int ownId, int ownToken, LinkTerms terms, int now)
    {
        Boot = RivalBoot = BitConverter.ToInt32(frame, Frame.Context);
        OwnToken = ownToken;
        TheirToken = BitConverter.ToInt32(frame, HandshakeFrame.Token);
        Session = ownId < Id ? SessionOf(OwnToken, TheirToken) : SessionOf(TheirToken, OwnToken);
        Terms = terms;

        // Handshakes that cross while settings change could leave the ends on different terms. They must not gossip.
        Session ^= terms.AreCommon ? terms.Fingerprint : 0;
        Sequence = BitConverter.ToInt32(frame, Frame.Sequence);
        BeaconSequence = BitConverter.ToInt32(frame, HandshakeFrame.BeaconSequence);
        HeardAt = now;
        TwoWay = true;
        BeaconsPerArrival = _arrivals = 1;
        _disputed = false;
        _unanswered = 0;
    }

    public void Asked() => _unanswered++;

    /// <summary>Says whether a request or a reply is of this session, and newer than the last.</summary>
    public bool TakeGossip(byte[] frame, int now)
    {
        if (BitConverter.ToInt32(frame, Frame.Context) != Session)
        {
            _disputed |= _unanswered > 0;
            return false;
        }

        return TakeInOrder(frame, now);
    }

    /// <summary>Says whether a frame that is known to be of this link is newer than the last.</summary>
    public bool TakeInOrder(byte[] frame, int now)
    {
        int sequence = BitConverter.ToInt32(frame, Frame.Sequence);
        if (sequence - Sequence <= 0)
        {
            return false;
        }

        Sequence = sequence;
        HeardAt = now;
        _unanswered = 0;
        _disputed = false;
        return true;
    }

    /// <summary>Says whether a beacon is newer than the last.</summary>
    public bool TakeBeacon(byte[] beacon, int ownId, int now)
    {
        int step = BitConverter.ToInt32(beacon, Frame.Sequence) - BeaconSequence;
        if (step <= 0)
        {
            return false;
        }

        BeaconSequence += step;
        HeardAt = now;
        TwoWay = NodeSet.Has(beacon, BeaconFrame.Heard, ownId);
        int gap = step < MaxGapCounted ? step : MaxGapCounted;
        double gain = _arrivals < ArrivalsAveraged ? 1.0 / _arrivals++ : 1.0 / ArrivalsAveraged;
        BeaconsPerArrival += (gap - BeaconsPerArrival) * gain;

        return true;
    }

    private static int SessionOf(int lowerIdsToken, int higherIdsToken) =>
        (lowerIdsToken * 1640531527) + higherIdsToken;
}
