using System;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Membership;

/// <summary>
/// Opens links: ask, answer, confirm. Each side must echo a token that the other has never
/// accepted before, which a recording cannot do. Tokens derive from the boot number, so nothing
/// is written to flash, and nothing is stored for a stranger until it has proved itself.
/// </summary>
internal sealed class Handshake(
    NodeSettings settings,
    int boot,
    FramePort port,
    LinkTable links,
    RollCall roll,
    Conflicts conflicts,
    ILinkListener listener)
{
    private const int AsksPerSlot = 2;

    private readonly IdTable _tokensSpent = new();
    private readonly int _id = settings.Id;
    private readonly LinkTerms _commonTerms = new(settings.Detection.StructureFingerprint, null, false);
    private int _askedAt;
    private int _asks;

    /// <summary>Answers a beacon from a node, or a boot of it, that this one has no link with.</summary>
    public void AskForLink(int stranger, int itsBoot, int now)
    {
        _asks = now == _askedAt ? _asks : 0;
        _askedAt = now;
        if (_asks < AsksPerSlot && !conflicts.IsFresh(stranger, now) && (links.WantsMore || IsNeeded(stranger)))
        {
            _asks++;
            Send(FrameKind.Ask, stranger, NextToken(stranger), itsBoot, links.OwnTerms);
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
                Answer(link, from, theirBoot, theirToken, TermsIn(frame) ?? _commonTerms, now);
            }

            return Verdict.Unproven;
        }

        int token = NextToken(from);
        if (echo != token)
        {
            return Verdict.Replayed;
        }

        _tokensSpent.Set(from, _tokensSpent.Of(from) + 1);
        if (kind == FrameKind.Taken)
        {
            conflicts.Suspend(now);
        }
        else if (!IsHeld(link, theirBoot, now) || Displaces(link!, frame, token, now))
        {
            Admit(frame, token, now);
            if (kind == FrameKind.Answer)
            {
                Send(FrameKind.Confirm, from, token, theirToken, TermsIn(frame) ?? links.OwnTerms);
            }
        }

        return Verdict.Accepted;
    }

    // Where the settings differ, the answer offers the common terms. A node of release 0.2 takes that as a refusal.
    private void Answer(Link? link, int from, int theirBoot, int theirToken, LinkTerms terms, int now)
    {
        if (link is not null && link.Boot == theirBoot && link.TheirToken == theirToken)
        {
            // The link is open at this end only: the confirmation was lost.
            Send(FrameKind.Answer, from, link.OwnToken, theirToken, link.Terms);
        }
        else if ((links.HasRoom || IsNeeded(from)) && !IsHeld(link, theirBoot, now))
        {
            Send(FrameKind.Answer, from, NextToken(from), theirToken, terms);
        }
    }

    // Even a full table takes a node that is not reached any other way, or partitions would never heal.
    private bool IsNeeded(int node) => node == _id || links.Find(node) is not null || !roll.Live.Has(node);

    private int NextToken(int node) => boot + _tokensSpent.Of(node);

    // A rebooted node waits until a roll call has missed its former self. Its absence is then
    // accounted for like any death, and it cannot consent twice in one round.
    private bool IsHeld(Link? link, int theirBoot, int now)
    {
        if (link is null || link.Boot == theirBoot)
        {
            return false;
        }

        int heldSlots = roll.Live.Has(link.Id) ? Timing.TakeoverSlots : 3 * Timing.BeaconSlots;
        return now - link.HeardAt < heldSlots;
    }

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
            int echo = BitConverter.ToInt32(frame, HandshakeFrame.Token);
            Send(FrameKind.Taken, holder.Id, token, echo, links.OwnTerms);
        }

        return twins && rivalBoot > holder.Boot;
    }

    // The sender has proved that it is alive.
    private void Admit(byte[] frame, int token, int now)
    {
        int from = frame[Frame.From];
        Conflict conflict = ConflictIn(frame);
        conflicts.Report(from, conflict, now);
        if (conflict == Conflict.None)
        {
            Link link = links.Claim(from, now);
            link.Open(frame, _id, token, TermsIn(frame)!, now);
            listener.Opened(link);
            links.Review(now);
        }
        else if (conflict == Conflict.DuplicateId && boot < BitConverter.ToInt32(frame, Frame.Context))
        {
            conflicts.Suspend(now);
        }
    }

    private Conflict ConflictIn(byte[] frame)
    {
        if (TermsIn(frame) is null)
        {
            return Conflict.OtherSettings;
        }

        return frame[Frame.From] == _id ? Conflict.DuplicateId : Conflict.None;
    }

    // Null if this node cannot keep to those that the frame names.
    private LinkTerms? TermsIn(byte[] frame)
    {
        int fingerprint = BitConverter.ToInt32(frame, HandshakeFrame.Fingerprint);
        if (fingerprint == links.OwnTerms.Fingerprint)
        {
            return links.OwnTerms;
        }

        if (fingerprint == links.PlainTerms.Fingerprint)
        {
            return links.PlainTerms;
        }

        return fingerprint == _commonTerms.Fingerprint ? _commonTerms : null;
    }

    private void Send(FrameKind kind, int to, int token, int echo, LinkTerms terms)
    {
        Frame.PutInt32(port.Out, HandshakeFrame.Token, token);
        Frame.PutInt32(port.Out, HandshakeFrame.Echo, echo);
        Frame.PutInt32(port.Out, HandshakeFrame.Fingerprint, terms.Fingerprint);
        Frame.PutInt32(port.Out, HandshakeFrame.BeaconSequence, port.BeaconSequence);
        port.Send(kind, to, boot, HandshakeFrame.Bytes);
    }
}
