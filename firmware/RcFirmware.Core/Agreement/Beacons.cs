using System;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Agreement;

/// <summary>
/// The broadcasts that find neighbours, and carry the roll call and the latest decision to every node.
/// </summary>
internal sealed class Beacons(
    int id, int boot, FramePort port, LinkTable links, Handshake handshake, RollCall roll, Rounds rounds)
{
    public void Send()
    {
        byte[] beacon = port.Out;
        beacon[BeaconFrame.Flags] = 0;
        roll.Write(beacon);
        links.Heard.Write(beacon, BeaconFrame.Heard);
        port.Send(FrameKind.Beacon, Frame.Everyone, boot, rounds.Write(beacon));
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

            handshake.AskForLink(from, theirBoot, now);
            return Verdict.Unproven;
        }

        if (!link.TakeBeacon(beacon, id, now))
        {
            return Verdict.Replayed;
        }

        // A node that cannot hear this one could never answer its roll calls, so its word is not taken.
        if (link.TwoWay && rounds.Hear(link, beacon, length, now))
        {
            roll.Hear(beacon, now);
        }

        if (rounds.Advance(now))
        {
            Send();
        }

        return Verdict.Accepted;
    }
}
