using System;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Gossip;

/// <summary>
/// The thesis's pairwise average, made safe for a lossy link. A request shows this node's lanes.
/// The neighbour books half of each difference to their <see cref="Ledger"/>, and replies with its totals.
/// </summary>
/// <param name="adopts">Whether a newcomer copies a neighbour's lanes before it averages.</param>
internal sealed class Averaging(long[] lanes, bool adopts, FramePort port, LinkTable links, Dice dice)
{
    // How long a newcomer with neighbours waits for a request to copy from.
    private const int AdoptionSlots = 8;

    // Bounds what a link that has gone one-way can swallow.
    private const int MaxUndelivered = 4;

    // By place and lane: what was given, as of the last transfer that the neighbour is known to have.
    private readonly long[] _delivered = new long[LinkTable.Capacity * lanes.Length];

    private int _round;
    private int _waitedSlots;
    private int _lagSlots;
    private int _askedAt = Counter.First;

    public readonly Pace Pace = new();

    /// <summary>This node has never averaged with another.</summary>
    public bool Newcomer = true;

    /// <summary>A neighbour's last frame was of another round.</summary>
    public bool RoundsDiffer;

    /// <summary>What was in flight belongs to the round that ended, and ends with it.</summary>
    public void StartRound(int round)
    {
        _round = round;
        for (int i = links.Used - 1; i >= 0; i--)
        {
            links.Places[i].Clear();
        }
    }

    /// <summary>
    /// Requests that overlap each give away the same surplus, and the average would overshoot
    /// and diverge. So those sent together ask for a smaller share each, and where replies take
    /// several slots, requests slow down to match.
    /// </summary>
    public void Request(int count, int now)
    {
        if (links.PartnerCount == 0 || lanes.Length == 0 || now - _askedAt < _lagSlots
            || (Newcomer && adopts && _waitedSlots++ < AdoptionSlots))
        {
            return;
        }

        Pace.Asking();
        _askedAt = now;
        int at = GossipFrame.Totals + (lanes.Length * sizeof(long));
        for (int lane = 0; lane < lanes.Length; lane++, at += sizeof(long))
        {
            Frame.PutInt64(port.Out, at, lanes[lane]);
        }

        int others = (count < links.PartnerCount ? count : links.PartnerCount) - 1;
        for (int i = others; i >= 0; i--)
        {
            Link link = links.Partners[dice.Roll(links.PartnerCount)];
            link.Unanswered++;
            Send(FrameKind.Request, link, (byte)now, others, at);
        }
    }

    public Verdict Receive(byte[] frame, bool request, int now)
    {
        if (links.Find(frame[Frame.From]) is not { } link)
        {
            return Verdict.Replayed;
        }

        int sequence = BitConverter.ToInt32(frame, Frame.Sequence);
        bool otherSession = BitConverter.ToInt32(frame, Frame.Context) != link.Session;
        if (otherSession || sequence - link.Sequence <= 0)
        {
            link.Disputed |= otherSession && link.Unanswered > 0;
            return Verdict.Replayed;
        }

        link.Sequence = sequence;
        link.HeardAt = now;
        link.Unanswered = 0;
        link.Disputed = false;
        RoundsDiffer = BitConverter.ToInt32(frame, GossipFrame.Round) != _round;
        if (RoundsDiffer)
        {
            return Verdict.Accepted;
        }

        int at = Collect(link, frame);
        if (request)
        {
            Share(link, frame, at);
            Send(FrameKind.Reply, link, frame[GossipFrame.Stamp], 0, at);
        }
        else
        {
            Pace.Answered = true;
            int lag = (byte)(now - frame[GossipFrame.Stamp]);
            _lagSlots = lag >= _lagSlots ? lag : (_lagSlots + lag) / 2;
            _lagSlots = _lagSlots > Timing.BeaconSlots ? Timing.BeaconSlots : _lagSlots;
        }

        Newcomer = false;
        return Verdict.Accepted;
    }

    // Takes whatever the neighbour's totals have grown by, and gives the offset past them.
    private int Collect(Ledger ledger, byte[] frame)
    {
        long[] taken = ledger.Taken;
        int at = GossipFrame.Totals;
        for (int lane = 0; lane < taken.Length; lane++, at += sizeof(long))
        {
            long total = BitConverter.ToInt64(frame, at);
            lanes[lane] += total - taken[lane];
            taken[lane] = total;
        }

        ledger.TransfersSeen = frame[GossipFrame.Transfers];
        return at;
    }

    private void Share(Link link, byte[] request, int at)
    {
        byte seen = request[GossipFrame.TransfersSeen];
        bool upToDate = seen == link.Transfers;
        if (upToDate)
        {
            link.TransfersDelivered = seen;
        }
        else if (seen != link.TransfersDelivered || (byte)(link.Transfers - seen) >= MaxUndelivered)
        {
            return;
        }

        int flags = request[GossipFrame.Flags];
        int others = flags >> GossipFrame.OthersShift;
        bool adopting = Newcomer && adopts && (flags & GossipFrame.NewcomerFlag) == 0;
        long[] given = link.Given;
        long[] delivered = _delivered;
        int first = link.Place * given.Length;
        for (int lane = 0; lane < given.Length; lane++, at += sizeof(long))
        {
            if (upToDate)
            {
                delivered[first + lane] = given[lane];
            }

            // What a lost reply held is the neighbour's already, though its lanes do not show it yet.
            long theirs = BitConverter.ToInt64(request, at) + given[lane] - delivered[first + lane];
            long own = adopting ? theirs : lanes[lane];
            long share = others == 0 ? (own - theirs) >> 1 : (own - theirs) / (others + 2);
            lanes[lane] = own - share;
            given[lane] += share;
        }

        link.Transfers++;
    }

    private void Send(FrameKind kind, Link link, byte stamp, int others, int length)
    {
        byte[] frame = port.Out;
        long[] given = link.Given;
        Frame.PutInt32(frame, GossipFrame.Round, _round);
        frame[GossipFrame.Transfers] = link.Transfers;
        frame[GossipFrame.TransfersSeen] = link.TransfersSeen;
        frame[GossipFrame.Stamp] = stamp;
        frame[GossipFrame.Flags] = (byte)((others << GossipFrame.OthersShift) | (Newcomer ? GossipFrame.NewcomerFlag : 0));
        for (int lane = 0; lane < given.Length; lane++)
        {
            Frame.PutInt64(frame, GossipFrame.Totals + (lane * sizeof(long)), given[lane]);
        }

        port.Send(kind, link.Id, link.Session, length);
    }
}
