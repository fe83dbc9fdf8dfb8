using System;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Totals;

/// <summary>
/// The rival to pairwise averaging. Once a slot a node broadcasts its own total of evidence, and the
/// newest totals that it holds of the others. A receiver adds what each has grown by, so a sample
/// reaches every node in range within its slot, and a lost frame is made good by the next.
/// </summary>
internal sealed class RunningTotals : IGossip
{
    private const int IdBits = 8;

    private readonly WholeSums _sums;
    private readonly FramePort _port;
    private readonly LinkTable _links;
    private readonly RollCall _roll;
    private readonly int _boot;
    private int _source;
    private int _round;
    private bool _newcomer = true;
    private bool _roundsDiffer;
    private bool _sendsTag;

    // Since the last frame sent: how many came in, and the most nodes that a neighbour said it had missed.
    private int _heard;
    private int _mostMissed;

    // The slots of this round that the node's own totals cover, as of _countedAt.
    private int _count;
    private int _countedAt = Counter.First;

    public readonly TotalsTable Table;

    public RunningTotals(
        NodeSettings settings, int sums, SumKind kind, int boot, FramePort port, LinkTable links, RollCall roll)
    {
        // A test that is judged every slot must not be tipped by old evidence, nor a fading mean weighted by it.
        bool fades = settings.Detection.Task == NodeTask.Estimate && settings.Detection.ForgettingSlots > 0;
        _sums = new WholeSums(sums, kind);
        Table = new TotalsTable(_sums, keepsBacklog: kind == SumKind.Counted && !fades);
        _port = port;
        _links = links;
        _roll = roll;
        _boot = boot;
        _source = (boot << IdBits) | settings.Id;
        Table.Clear(_source);
        port.ExpectTotals(Table.EntryBytes);
    }

    public SharedSums Sums => _sums;

    public bool IsNewcomer => _newcomer;

    public bool RoundsDiffer => _roundsDiffer;

    // Never 0.
    private int OwnTag => (_links.OwnTerms.Fingerprint & 0x7FFF) | 1;

    /// <summary>Totals are kept by source and not by link, so they outlast any handshake.</summary>
    public void Opened(Link link) => _sendsTag |= link.Terms != _links.OwnTerms;

    public void Resume() => _newcomer = false;

    /// <summary>
    /// A total is broadcast and relayed, so it cannot be converted for each link. Until the others have the same
    /// settings, each node adds up the evidence of those that have its own.
    /// </summary>
    public void ChangeTerms(LinkTerms from, LinkTerms to)
    {
        _sums.Convert(from, to);
        _sendsTag = true;
        StartSource();
    }

    /// <summary>The totals start again under a new source, since two decisions can share a round's number.</summary>
    public void StartRound(int round)
    {
        _round = round;
        Array.Clear(_sums.Values, 0, _sums.Values.Length);
        StartSource();
    }

    /// <summary>One frame a slot tells all that there is to tell, however many exchanges are asked for.</summary>
    public void Send(int exchanges, int now)
    {
        int slots = now - _countedAt;
        _count += slots;
        _countedAt = now;
        if (slots == 0 || _links.PartnerCount == 0)
        {
            return;
        }

        byte[] frame = _port.Out;
        Frame.PutInt32(frame, TotalsFrame.Round, _round);
        int missed = _sums.Weight - 1 - _heard;
        Frame.PutInt32(frame, TotalsFrame.EntryBytes, Table.EntryBytes | (_sendsTag ? OwnTag << 16 : 0));
        frame[TotalsFrame.Missed] = (byte)(missed > 0 ? missed : 0);

        // Relays cost every receiver time, so there are only as many as loss and distance call for.
        int relays = _mostMissed == 0 ? 0 : _mostMissed + 1;
        _port.Send(FrameKind.Totals, Frame.Everyone, _boot, Table.Write(frame, _count, relays, now));
        _heard = 0;
        _mostMissed /= 2;
    }

    public Verdict Receive(FrameKind kind, byte[] frame, int length, int now)
    {
        int from = frame[Frame.From];
        if (kind != FrameKind.Totals)
        {
            // It is for an earlier boot of this node, which followed the other rule.
            return Verdict.Replayed;
        }

        if (_links.Find(from) is not { } link || link.Boot != BitConverter.ToInt32(frame, Frame.Context))
        {
            return from == (byte)_source ? Verdict.Overheard : Verdict.Unproven;
        }

        if (!link.TakeInOrder(frame, now))
        {
            return Verdict.Replayed;
        }

        // A neighbour that cannot hear this node is not in its network, and its beacons' word is not taken either.
        _roundsDiffer = BitConverter.ToInt32(frame, TotalsFrame.Round) != _round;
        if (_roundsDiffer || !link.TwoWay)
        {
            return Verdict.Accepted;
        }

        int tag = BitConverter.ToInt16(frame, TotalsFrame.SettingsTag);
        if (tag == 0 ? link.Terms.Fingerprint == _links.OwnTerms.Fingerprint : tag == OwnTag)
        {
            Table.Read(frame, length, now);
        }

        _heard++;
        if (frame[TotalsFrame.Missed] > _mostMissed)
        {
            _mostMissed = frame[TotalsFrame.Missed];
        }

        // A node that judged the network's evidence before it had counted the network would decide alone.
        if (_newcomer && _roll.Live.Has(from))
        {
            _newcomer = false;
        }

        return Verdict.Accepted;
    }

    private void StartSource()
    {
        _source += 1 << IdBits;
        _count = 0;
        _sums.ClearOwn();
        Table.Clear(_source);
    }
}
