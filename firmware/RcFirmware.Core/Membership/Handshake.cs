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
    NodeSettings settings, int boot, Timing timing, FramePort port, LinkTable links, RollCall roll, Conflicts conflicts)
{
    private const int AsksPerSlot = 2;

    private readonly int[] _tokensSpent = new int[NodeSettings.MaxId + 1];
    private readonly int _id = settings.Id;
    private readonly int _fingerprint = settings.Detection.Fingerprint;
    private int _askedAt;
    private int _asks;

    /// <summary>Answers a beacon from a node, or a boot of it, that this one has no link with.</summary>
    public void Greet(int stranger, int now)
    {
        _asks = now == _askedAt ? _asks : 0;
        _askedAt = now;
        if (_asks < AsksPerSlot && !conflicts.IsFresh(stranger, now) && (links.WantsMore || IsNeeded(stranger)))
        {
            _asks++;
            Send(FrameKind.Ask, stranger, NextToken(stranger), 0);
        }
    }

    public Verdict Receive(FrameKind kind, byte[] frame, int now)
    {
        int from = frame[Frame.From];
        int theirBoot = BitConverter.ToInt32(frame, Frame.Context);
        int theirToken = BitConverter.ToInt32(frame, HandshakeFrame.Token);
        Link? link = links.ById[from];
        if (from == _id && theirBoot == boot)
        {
            return Verdict.Overheard;
        }

        if (kind == FrameKind.Ask)
        {
            if (link is not null && link.Boot == theirBoot && link.TheirToken == theirToken)
            {
                // The link is open at this end only: the confirmation was lost.
                Send(FrameKind.Answer, from, link.OwnToken, theirToken);
            }
            else if (links.HasRoom || IsNeeded(from))
            {
                Send(FrameKind.Answer, from, NextToken(from), theirToken);
            }

            return Verdict.Unproven;
        }

        int token = NextToken(from);
        if (BitConverter.ToInt32(frame, HandshakeFrame.Echo) != token)
        {
            return Verdict.Replayed;
        }

        _tokensSpent[from]++;
        FrameKind reply = kind == FrameKind.Taken ? StandAside(now) : Admit(frame, token, now);
        if (kind == FrameKind.Answer)
        {
            Send(reply, from, token, theirToken);
        }

        return Verdict.Accepted;
    }

    // Even a full table takes a node that is not reached any other way, or partitions would never heal.
    private bool IsNeeded(int node) => node == _id || links.ById[node] is not null || !roll.Live.Has(node);

    private int NextToken(int node) => boot + _tokensSpent[node];

    private FrameKind StandAside(int now)
    {
        conflicts.Bench(now);
        return FrameKind.Confirm;
    }

    // The sender is alive. Opens the link if it may have one, and says what to tell it.
    private FrameKind Admit(byte[] frame, int token, int now)
    {
        int from = frame[Frame.From];
        int theirBoot = BitConverter.ToInt32(frame, Frame.Context);
        if (BitConverter.ToInt32(frame, HandshakeFrame.Fingerprint) != _fingerprint)
        {
            conflicts.Report(from, Conflict.OtherSettings, now);
        }
        else if (from == _id)
        {
            conflicts.Report(from, Conflict.DuplicateId, now);
            return links.PartnerCount == 0 ? StandAside(now) : FrameKind.Confirm;
        }
        else if (links.ById[from] is { } holder && holder.Boot != theirBoot && now - holder.HeardAt < timing.Takeover)
        {
            return Contest(holder, theirBoot, now);
        }
        else
        {
            conflicts.Report(from, Conflict.None, now);
            Open(frame, token, now);
        }

        return FrameKind.Confirm;
    }

    // A reboot silences the old holder of an id. If it still speaks long after, there are two.
    private FrameKind Contest(Link holder, int rivalBoot, int now)
    {
        if (holder.RivalBoot != rivalBoot)
        {
            holder.RivalBoot = rivalBoot;
            holder.RivalSince = now;
        }

        if (holder.HeardAt - holder.RivalSince < timing.Takeover)
        {
            return FrameKind.Confirm;
        }

        conflicts.Report(holder.Id, Conflict.DuplicateId, now);
        return FrameKind.Taken;
    }

    private void Open(byte[] frame, int token, int now)
    {
        Link link = links.Claim(frame[Frame.From], now);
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
        link.Loss = 0;
        link.Ledger.Clear();
        links.Review(now);
    }

    private static int Session(int lowerIdsToken, int higherIdsToken) => (lowerIdsToken * 1640531527) + higherIdsToken;

    private void Send(FrameKind kind, int to, int token, int echo)
    {
        Frame.PutInt32(port.Out, HandshakeFrame.Token, token);
        Frame.PutInt32(port.Out, HandshakeFrame.Echo, echo);
        Frame.PutInt32(port.Out, HandshakeFrame.Fingerprint, _fingerprint);
        Frame.PutInt32(port.Out, HandshakeFrame.BeaconSequence, port.BeaconSequence);
        port.Send(kind, to, boot, HandshakeFrame.Bytes);
    }
}
