using System;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Wire;

/// <summary>
/// The one boundary that frames cross. It signs those that leave and checks those that arrive,
/// so that code behind it may read any field of a frame that passed.
/// </summary>
internal sealed class FramePort
{
    private readonly IFrameSink _sink;
    private readonly IFrameMac? _mac;
    private readonly int _id;
    private readonly int _network;
    private readonly int _signedFlag;

    /// <summary>Where the next frame's body is written.</summary>
    public readonly byte[] Out = new byte[Frame.MaxBytes];

    public readonly int TagBytes;

    /// <summary>The last number given to a beacon. Beacons count apart, so that a gap measures loss.</summary>
    public int BeaconSequence = Counter.First;

    private int _sequence = Counter.First;
    private int _laneBytes;
    private int _entryBytes = -1;

    public FramePort(NodeSettings settings, IFrameSink sink, IFrameMac? mac)
    {
        _sink = sink;
        _mac = mac;
        _id = settings.Id;
        _network = Fnv.Hash(Utf8.Encode(settings.Network));
        _signedFlag = mac is null ? 0 : Frame.SignedFlag;
        TagBytes = mac is null ? 0 : Frame.TagBytes;
        Out[Frame.Version] = Frame.CurrentVersion;
        Out[Frame.From] = (byte)_id;
        Frame.PutInt32(Out, Frame.Network, _network);
    }

    /// <summary>Sets the length that requests and replies must have.</summary>
    public void ExpectLanes(int lanes) => _laneBytes = lanes * sizeof(long);

    /// <summary>Lets in running totals of this shape. Any others pass as frames for another node.</summary>
    public void ExpectTotals(int entryBytes) => _entryBytes = entryBytes;

    public void Send(FrameKind kind, int to, int context, int length)
    {
        byte[] frame = Out;
        frame[Frame.Kind] = (byte)((int)kind | _signedFlag);

        // Totals are for everyone, but name their sender: a node that does not know them then takes no offence.
        frame[Frame.To] = (byte)(kind == FrameKind.Totals ? _id : to);
        Frame.PutInt32(frame, Frame.Sequence, kind == FrameKind.Beacon ? ++BeaconSequence : ++_sequence);
        Frame.PutInt32(frame, Frame.Context, context);
        if (_mac is not null)
        {
            Array.Copy(_mac.Compute(frame, length), 0, frame, length, Frame.TagBytes);
        }

        _sink.Send(to, frame, length + TagBytes);
    }

    /// <summary>The cheap checks go first: on a broadcast link most frames are for others.</summary>
    public Verdict Check(byte[] frame, int length)
    {
        int body = length - TagBytes;
        if (length < Frame.HeaderBytes || length > Frame.MaxBytes || length > frame.Length)
        {
            return Verdict.Malformed;
        }

        int to = frame[Frame.To];
        if (frame[Frame.Version] != Frame.CurrentVersion || BitConverter.ToInt32(frame, Frame.Network) != _network)
        {
            return Verdict.Foreign;
        }

        int kindAndFlag = frame[Frame.Kind];
        var kind = (FrameKind)(kindAndFlag & ~Frame.SignedFlag);
        bool isForOthers = kind == FrameKind.Totals
            ? body > TotalsFrame.Entries && frame[TotalsFrame.EntryBytes] != _entryBytes
            : to != _id && to != Frame.Everyone;
        if (isForOthers)
        {
            return Verdict.Overheard;
        }

        if ((kindAndFlag & Frame.SignedFlag) != _signedFlag)
        {
            return _mac is null ? Verdict.Foreign : Verdict.Forged;
        }

        bool fits = kind switch
        {
            FrameKind.Request => body == GossipFrame.Totals + (2 * _laneBytes),
            FrameKind.Reply => body == GossipFrame.Totals + _laneBytes,
            FrameKind.Beacon => body >= BeaconFrame.Name && body <= BeaconFrame.Name + Frame.MaxNameBytes
                && frame[BeaconFrame.Outcome] <= BeaconFrame.LastOutcome
                && (frame[BeaconFrame.Outcome] == 0) == (frame[BeaconFrame.FirstId] == 0),
            FrameKind.Totals => body > TotalsFrame.Entries && (body - TotalsFrame.Entries) % _entryBytes == 0,
            _ => kind >= FrameKind.Ask && kind <= FrameKind.Taken && body == HandshakeFrame.Bytes,
        };
        if (!fits || frame[Frame.From] == 0 || (kind == FrameKind.Beacon) != (to == Frame.Everyone))
        {
            return Verdict.Malformed;
        }

        return _mac is null || TagMatches(_mac.Compute(frame, body), frame, body) ? Verdict.Accepted : Verdict.Forged;
    }

    // No early exit, so that timing does not tell how much of a guess was right.
    private static bool TagMatches(byte[] mac, byte[] frame, int at) =>
        ((BitConverter.ToInt64(mac, 0) ^ BitConverter.ToInt64(frame, at))
            | (BitConverter.ToInt64(mac, 8) ^ BitConverter.ToInt64(frame, at + 8))) == 0;
}
