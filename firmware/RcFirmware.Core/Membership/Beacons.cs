using System;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Gossip;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Membership;

/// <summary>The broadcasts that find neighbours, and carry the roll call and the latest decision to every node.</summary>
internal sealed class Beacons(int id, int boot, FramePort port, LinkTable links, Handshake handshake, RollCall roll, Rounds rounds)
{
    private const int ArrivalsAveraged = 50;
    private const int MaxGapCounted = 50;

    public void Send()
    {
        byte[] beacon = port.Out;
        beacon[BeaconFrame.Flags] = (byte)((rounds.IsAlarmed ? BeaconFrame.AlarmFlag : 0)
            | (roll.IsOverdue ? BeaconFrame.OverdueFlag : 0) | (roll.Live.LastWord << BeaconFrame.LastWordShift));
        roll.Write(beacon);
        roll.News = false;
        links.Heard.Write(beacon, BeaconFrame.Heard);
        port.Send(FrameKind.Beacon, Frame.Everyone, boot, rounds.Latest.Write(beacon));
    }

    public Verdict Receive(byte[] beacon, int length, int now)
    {
        int from = beacon[Frame.From];
        int theirBoot = BitConverter.ToInt32(beacon, Frame.Context);
        if (links.Find(from) is not { } link || link.Boot != theirBoot)
        {
            if (from == id && theirBoot == boot)
            {
                return Verdict.Overheard;
            }

            handshake.Greet(from, theirBoot, now);
            return Verdict.Unproven;
        }

        int step = BitConverter.ToInt32(beacon, Frame.Sequence) - link.BeaconSequence;
        if (step <= 0)
        {
            return Verdict.Replayed;
        }

        link.BeaconSequence += step;
        link.HeardAt = now;
        link.BeaconsPerArrival += ((step < MaxGapCounted ? step : MaxGapCounted) - link.BeaconsPerArrival) / link.Arrivals;
        link.Arrivals += link.Arrivals < ArrivalsAveraged ? 1 : 0;

        // A node that cannot hear this one could never answer its roll calls, so its word is not taken.
        link.TwoWay = NodeSet.Has(beacon, BeaconFrame.Heard, id);
        if (link.TwoWay && rounds.Hear(beacon, length, now))
        {
            roll.Hear(beacon, now);
        }

        return Verdict.Accepted;
    }
}
