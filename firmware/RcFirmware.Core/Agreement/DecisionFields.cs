using System;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Agreement;

/// <summary>A <see cref="Decision"/> as it stands in a beacon.</summary>
internal static class DecisionFields
{
    /// <summary>Positive if the beacon's decision supersedes the one held, and 0 if it is the same.</summary>
    public static int Compare(byte[] beacon, Decision held)
    {
        int id = beacon[BeaconFrame.FirstId];
        int heldId = held.FirstId;
        if (id == 0 || heldId == 0)
        {
            return id - heldId;
        }

        int ahead = BitConverter.ToInt32(beacon, BeaconFrame.Round) - held.Round;
        if (ahead != 0)
        {
            return ahead;
        }

        // Two sides of a partition can each end the same round. Any fixed order settles it.
        if (id != heldId)
        {
            return heldId - id;
        }

        int boot = BitConverter.ToInt32(beacon, BeaconFrame.FirstBoot);
        if (boot == held.FirstBoot)
        {
            return 0;
        }

        return boot > held.FirstBoot ? 1 : -1;
    }

    public static int QuantityIn(byte[] beacon) =>
        (beacon[BeaconFrame.Flags] >> BeaconFrame.QuantityShift) & BeaconFrame.TwoBits;

    public static void Read(byte[] beacon, int length, Decision decision)
    {
        decision.Adopt(
            BitConverter.ToInt32(beacon, BeaconFrame.Round),
            (Outcome)beacon[BeaconFrame.Outcome],
            BitConverter.ToInt32(beacon, BeaconFrame.Statistic));
        decision.Credit(beacon[BeaconFrame.FirstId], BitConverter.ToInt32(beacon, BeaconFrame.FirstBoot));
        decision.Name(beacon, BeaconFrame.Name, length - BeaconFrame.Name);
    }

    /// <summary>Ends a beacon with the decision, and gives the beacon's length.</summary>
    public static int Write(byte[] beacon, Decision decision)
    {
        Frame.PutInt32(beacon, BeaconFrame.Round, decision.Round);
        beacon[BeaconFrame.Outcome] = (byte)decision.Outcome;
        beacon[BeaconFrame.Flags] |= (byte)(decision.QuantityIndex << BeaconFrame.QuantityShift);
        beacon[BeaconFrame.FirstId] = (byte)decision.FirstId;
        Frame.PutInt32(beacon, BeaconFrame.FirstBoot, decision.FirstBoot);
        Frame.PutInt32(beacon, BeaconFrame.Statistic, decision.Thousandths);
        return BeaconFrame.Name + decision.CopyName(beacon, BeaconFrame.Name);
    }
}
