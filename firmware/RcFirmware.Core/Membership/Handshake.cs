using System;
using RcFirmware.Core.Gossip;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Membership;

/// <summary>
/// Opens links: ask, answer, confirm. Each side must echo a token that the other has never
/// accepted before, which a recording cannot do. Tokens derive from the boot number, so nothing
/// is written to flash, and nothing is stored for a stranger until it has proved itself.
/// </summary>
internal sealed class Handshake(
    NodeSettings settings, int boot, FramePort port, LinkTable links, RollCall roll, Conflicts conflicts)
{
    private const int AsksPerSlot = 2;

    private readonly int[] _tokensSpent = new int[NodeSettings.MaxId + 1];
    private readonly int _id = settings.Id;
    private readonly int _fingerprint = settings.Detection.Fingerprint;
    private int _askedAt;
    private int _asks;

    /// <summary>Answers a beacon from a node, or a boot of it, that this one has no link with.</summary>
    public void Greet(int stranger, int itsBoot, int now)
    {
        _asks = now == _askedAt ? _asks : 0;
        _askedAt = now;
        if (_asks < AsksPerSlot && !conflicts.IsFresh(stranger, now) && (links.WantsMore || IsNeeded(stranger)))
        {
            _asks++;
            Send(FrameKind.Ask, stranger, NextToken(stranger), itsBoot);
        }
    }

    public Verdict Receive(FrameKind kind, byte[] frame, int now)
    {
        int from = frame[Frame.From];
        int theirBoot = BitConverter.ToInt32(frame, Frame.Context);
        int theirToken = BitConverter.ToInt32(frame, HandshakeFrame.Token);
        int echo = BitConverter.ToInt32(frame, HandshakeFrame.Echo);
        Link? link = links.Find(from);
        if (from == _id && theirBoot == boot)
        {
            return Verdict.Overheard;
        }

        if (kind == FrameKind.Ask)
        {
            // An ask echoes the boot number it is meant for, so that a twin does not answer it.
            if (echo == boot)
            {
                Answer(link, from, theirBoot, theirToken, now);
            }

            return Verdict.Unproven;
        }

        int token = NextToken(from);
        if (echo != token)
        {
            return Verdict.Replayed;
        }

        _tokensSpent[from]++;
        if (kind == FrameKind.Taken)
        {
            conflicts.Bench(now);
        }
        else if (!IsHeld(link, theirBoot, now) || Displaces(link!, frame, token, now))
        {
            Admit(frame, token, now);
            if (kind == FrameKind.Answer)
            {
                Send(FrameKind.Confirm, from, token, theirToken);
            }
        }

        return Verdict.Accepted;
    }

    private static int Session(int lowerIdsToken, int higherIdsToken) => (lowerIdsToken * 1640531527) + higherIdsToken;

    private void Answer(Link? link, int from, int theirBoot, int theirToken, int now)
    {
        if (link is not null && link.Boot == theirBoot && link.TheirToken == theirToken)
        {
            // The link is open at this end only: the confirmation was lost.
            Send(FrameKind.Answer, from, link.OwnToken, theirToken);
        }
        else if ((links.HasRoom || IsNeeded(from)) && !IsHeld(link, theirBoot, now))
        {
            Send(FrameKind.Answer, from, NextToken(from), theirToken);
        }
    }

    // Even a full table takes a node that is not reached any other way, or partitions would never heal.
    private bool IsNeeded(int node) => node == _id || links.Find(node) is not null || !roll.Live.Has(node);

    private int NextToken(int node) => boot + _tokensSpent[node];

    // A rebooted node waits until a roll call has missed its former self. Its absence is then
    // accounted for like any death, and it cannot consent twice in one round.
    private bool IsHeld(Link? link, int theirBoot, int now) =>
        link is not null && link.Boot != theirBoot
        && now - link.HeardAt < (roll.Live.Has(link.Id) ? Timing.TakeoverSlots : 3 * Timing.BeaconSlots);

    // A reboot silences the old holder of an id. If it still speaks long after, there are two,
    // and every neighbour keeps the same one: that with the higher boot number.
    private bool Displaces(Link holder, byte[] frame, int token, int now)
    {
        int rivalBoot = BitConverter.ToInt32(frame, Frame.Context);
        if (holder.RivalBoot != rivalBoot)
        {
            holder.RivalBoot = rivalBoot;
            holder.RivalSince = now;
        }

        bool twins = holder.HeardAt - holder.RivalSince >= Timing.PatienceSlots;
        if (twins && rivalBoot < holder.Boot)
        {
            conflicts.Report(holder.Id, Conflict.DuplicateId, now);
            Send(FrameKind.Taken, holder.Id, token, BitConverter.ToInt32(frame, HandshakeFrame.Token));
        }

        return twins && rivalBoot > holder.Boot;
    }

    // The sender has proved that it is alive.
    private void Admit(byte[] frame, int token, int now)
    {
        int from = frame[Frame.From];
        Conflict conflict = BitConverter.ToInt32(frame, HandshakeFrame.Fingerprint) != _fingerprint ? Conflict.OtherSettings
            : from == _id ? Conflict.DuplicateId : Conflict.None;
        conflicts.Report(from, conflict, now);
        if (conflict == Conflict.None)
        {
            Open(links.Claim(from, now), frame, token, now);
        }
        else if (conflict == Conflict.DuplicateId && boot < BitConverter.ToInt32(frame, Frame.Context))
        {
            conflicts.Bench(now);
        }
    }

    private void Open(Link link, byte[] frame, int token, int now)
    {
        link.Boot = link.RivalBoot = BitConverter.ToInt32(frame, Frame.Context);
        link.OwnToken = token;
        link.TheirToken = BitConverter.ToInt32(frame, HandshakeFrame.Token);
        link.Session = _id < link.Id ? Session(token, link.TheirToken) : Session(link.TheirToken, token);
        link.Sequence = BitConverter.ToInt32(frame, Frame.Sequence);
        link.BeaconSequence = BitConverter.ToInt32(frame, HandshakeFrame.BeaconSequence);
        link.HeardAt = now;
        link.TwoWay = true;
        link.Disputed = false;
        link.Unanswered = 0;
        link.BeaconsPerArrival = link.Arrivals = 1;
        link.Clear();
        links.Review(now);
    }

    private void Send(FrameKind kind, int to, int token, int echo)
    {
        Frame.PutInt32(port.Out, HandshakeFrame.Token, token);
        Frame.PutInt32(port.Out, HandshakeFrame.Echo, echo);
        Frame.PutInt32(port.Out, HandshakeFrame.Fingerprint, _fingerprint);
        Frame.PutInt32(port.Out, HandshakeFrame.BeaconSequence, port.BeaconSequence);
        port.Send(kind, to, boot, HandshakeFrame.Bytes);
    }
}
