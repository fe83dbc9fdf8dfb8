using System;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sharing;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Gossip;

/// <summary>
/// The thesis's pairwise average, made safe for a lossy link. A request shows this node's lanes.
/// The neighbour books half of each difference to their <see cref="Ledger"/>, and replies with its totals.
/// </summary>
internal sealed class Averaging : IGossip
{
    // How long a newcomer with neighbours waits for a request to copy from.
    private const int AdoptionSlots = 8;

    // Bounds what a link that has gone one-way can swallow.
    private const int MaxUndelivered = 4;

    private readonly FramePort _port;
    private readonly LinkTable _links;
    private readonly SeededRandom _random;
    private readonly Pace _pace;
    private readonly int _turnsPerSlot;
    private readonly long[] _lanes;
    private bool _newcomer = true;
    private int _round;
    private int _turn = Counter.First;
    private int _waitedTurns;
    private int _exchangesPutOff;

    /// <summary>By <see cref="Link.Place"/>. Each is made when its place is first used.</summary>
    public readonly Ledger[] Ledgers = new Ledger[LinkTable.Capacity];

    /// <summary>Whether lanes stand for the network's whole sum, which a newcomer must copy or would dilute.</summary>
    public readonly bool Adopts;

    public Averaging(
        int sums, SumKind kind, double settling, int turnsPerSlot, FramePort port, LinkTable links, SeededRandom random)
    {
        _turnsPerSlot = turnsPerSlot;
        _pace = new Pace(turnsPerSlot);
        _port = port;
        _links = links;
        _random = random;
        Adopts = kind != SumKind.Counted;
        Sums = Adopts ? new SettledSums(sums, kind, settling, _pace) : new SplitSums(sums);
        _lanes = Sums.Values;
        port.ExpectLanes(_lanes.Length);
    }

    public SharedSums Sums { get; }

    public bool IsNewcomer => _newcomer;

    public bool RoundsDiffer { get; private set; }

    public void Opened(Link link)
    {
        Ledgers[link.Place] ??= new Ledger(_lanes.Length);
        Ledgers[link.Place].Clear();
    }

    public void Resume() => _newcomer = false;

    public void ChangeTerms(LinkTerms from, LinkTerms to) => Sums.Convert(from, to);

    /// <summary>What was in flight belongs to the round that ended, and ends with it.</summary>
    public void StartRound(int round)
    {
        _round = round;
        Array.Clear(_lanes, 0, _lanes.Length);
        for (int place = 0; place < _links.Used; place++)
        {
            Ledgers[place].Clear();
        }
    }

    /// <summary>
    /// Requests that overlap each give away the same surplus, and the average would overshoot
    /// and diverge. So those sent together go to different neighbours, and ask for a smaller share each.
    /// </summary>
    public void Send(int exchanges, int now)
    {
        int partners = _links.PartnerCount;
        int turn = ++_turn;
        if (exchanges == 0 || partners == 0 || _lanes.Length == 0)
        {
            return;
        }

        if (_pace.IsTooSoon(turn))
        {
            // Up to a slot's turns go together with the next request.
            _exchangesPutOff += _exchangesPutOff < _turnsPerSlot - 1 ? 1 : 0;
            return;
        }

        if (_newcomer && Adopts && _waitedTurns++ < AdoptionSlots * _turnsPerSlot)
        {
            return;
        }

        exchanges += _exchangesPutOff;
        _exchangesPutOff = 0;
        _pace.Asking(turn);
        int others = (exchanges < partners ? exchanges : partners) - 1;
        int first = _random.Below(partners);
        for (int i = others; i >= 0; i--)
        {
            Link link = _links.Partners[(first + i) % partners];
            link.Asked();
            Write(FrameKind.Request, link, (byte)turn, others, ShowLanes(link));
        }
    }

    public Verdict Receive(FrameKind kind, byte[] frame, int length, int now)
    {
        if (_links.Find(frame[Frame.From]) is not { } link || !link.TakeGossip(frame, now))
        {
            return Verdict.Replayed;
        }

        bool roundsDiffer = BitConverter.ToInt32(frame, GossipFrame.Round) != _round;
        RoundsDiffer = roundsDiffer;
        if (roundsDiffer)
        {
            return Verdict.Accepted;
        }

        // A ledger is kept in the scale of its link.
        bool converts = link.Terms != _links.OwnTerms;
        if (converts)
        {
            LinkTerms.Convert(_lanes, _links.OwnTerms, link.Terms, Sums.Weight);
        }

        Ledger ledger = Ledgers[link.Place];
        int at = Collect(ledger, frame);
        if (kind == FrameKind.Request)
        {
            Share(ledger, frame, at);
            Write(FrameKind.Reply, link, frame[GossipFrame.Stamp], 0, at);
        }
        else
        {
            _pace.Answered((byte)(_turn - frame[GossipFrame.Stamp]));
        }

        if (converts)
        {
            LinkTerms.Convert(_lanes, link.Terms, _links.OwnTerms, Sums.Weight);
        }

        _newcomer = false;
        return Verdict.Accepted;
    }

    // Ends a request with this node's lanes, in the scale of the link, and gives its length.
    private int ShowLanes(Link link)
    {
        long[] lanes = _lanes;
        bool converts = link.Terms != _links.OwnTerms;
        if (converts)
        {
            LinkTerms.Convert(lanes, _links.OwnTerms, link.Terms, Sums.Weight);
        }

        int at = GossipFrame.Totals + (lanes.Length * sizeof(long));
        for (int lane = 0; lane < lanes.Length; lane++, at += sizeof(long))
        {
            Frame.PutInt64(_port.Out, at, lanes[lane]);
        }

        if (converts)
        {
            LinkTerms.Convert(lanes, link.Terms, _links.OwnTerms, Sums.Weight);
        }

        return at;
    }

    // Takes whatever the neighbour's totals have grown by, and gives the offset past them.
    private int Collect(Ledger ledger, byte[] frame)
    {
        long[] lanes = _lanes;
        long[] totals = ledger.Totals;
        int at = GossipFrame.Totals;
        for (int lane = 0, taken = lanes.Length; lane < lanes.Length; lane++, taken++, at += sizeof(long))
        {
            long total = BitConverter.ToInt64(frame, at);
            lanes[lane] += total - totals[taken];
            totals[taken] = total;
        }

        ledger.TransfersSeen = frame[GossipFrame.Transfers];
        return at;
    }

    private void Share(Ledger ledger, byte[] request, int at)
    {
        long[] lanes = _lanes;
        long[] totals = ledger.Totals;
        int delivered = 2 * lanes.Length;
        byte seen = request[GossipFrame.TransfersSeen];
        if (seen == ledger.Transfers)
        {
            ledger.TransfersDelivered = seen;
            Array.Copy(totals, 0, totals, delivered, lanes.Length);
        }
        else if (seen != ledger.TransfersDelivered || (byte)(ledger.Transfers - seen) >= MaxUndelivered)
        {
            return;
        }

        int flags = request[GossipFrame.Flags];
        int others = flags >> GossipFrame.OthersShift;
        bool adopting = _newcomer && Adopts && (flags & GossipFrame.NewcomerFlag) == 0;
        for (int lane = 0; lane < lanes.Length; lane++, at += sizeof(long))
        {
            // What a lost reply held is the neighbour's already, though its lanes do not show it yet.
            long theirs = BitConverter.ToInt64(request, at) + totals[lane] - totals[delivered + lane];
            long own = adopting ? theirs : lanes[lane];
            long share = others == 0 ? (own - theirs) >> 1 : (own - theirs) / (others + 2);
            lanes[lane] = own - share;
            totals[lane] += share;
        }

        ledger.Transfers++;
    }

    private void Write(FrameKind kind, Link link, byte stamp, int others, int length)
    {
        byte[] frame = _port.Out;
        Ledger ledger = Ledgers[link.Place];
        long[] totals = ledger.Totals;
        int newcomerFlag = _newcomer ? GossipFrame.NewcomerFlag : 0;
        Frame.PutInt32(frame, GossipFrame.Round, _round);
        frame[GossipFrame.Transfers] = ledger.Transfers;
        frame[GossipFrame.TransfersSeen] = ledger.TransfersSeen;
        frame[GossipFrame.Stamp] = stamp;
        frame[GossipFrame.Flags] = (byte)((others << GossipFrame.OthersShift) | newcomerFlag);
        for (int lane = 0; lane < _lanes.Length; lane++)
        {
            Frame.PutInt64(frame, GossipFrame.Totals + (lane * sizeof(long)), totals[lane]);
        }

        _port.Send(kind, link.Id, link.Session, length);
    }
}
