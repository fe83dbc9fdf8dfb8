using System;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Decisions;

/// <summary>
/// The network's latest decision, the same on every node. A node has one of these and
/// overwrites it, so copy what you keep.
/// </summary>
public sealed class Decision
{
    private readonly byte[] _name = new byte[Frame.MaxNameBytes];
    private int _nameLength;
    private int _thousandths;

    internal Decision()
    {
    }

    /// <summary>The round that this decision ended, from 1. It is 0 before the first.</summary>
    public int Round { get; private set; }

    public Outcome Outcome { get; private set; }

    /// <summary>The id of the node that decided first.</summary>
    public int FirstId { get; private set; }

    /// <summary>That node's boot number, which tells apart equal rounds before and after a power cut.</summary>
    public int FirstBoot { get; private set; }

    /// <summary>Whether that node is this one.</summary>
    public bool IsOwn { get; private set; }

    /// <summary>That node's statistic as it decided.</summary>
    public double Statistic => _thousandths / 1000.0;

    /// <summary>That node's name, cut to 64 bytes. This allocates.</summary>
    public string FirstName() => Utf8.Decode(_name, _nameLength);

    internal void Succeed(Outcome outcome, double statistic, int id, int boot, byte[] name)
    {
        Round++;
        IsOwn = true;
        Outcome = outcome;
        FirstId = id;
        FirstBoot = boot;
        _thousandths = (int)(statistic > 2e6 ? 2e9 : statistic < -2e6 ? -2e9 : statistic * 1000);
        _nameLength = name.Length < _name.Length ? name.Length : _name.Length;
        Array.Copy(name, _name, _nameLength);
    }

    /// <summary>Positive if the beacon's decision supersedes this one, 0 if it is this one.</summary>
    internal int OrderOf(byte[] beacon)
    {
        int id = beacon[BeaconFrame.FirstId];
        if (id == 0 || FirstId == 0)
        {
            return id - FirstId;
        }

        // Two sides of a partition can each end the same round. Any fixed order settles it.
        int ahead = BitConverter.ToInt32(beacon, BeaconFrame.Round) - Round;
        if (ahead != 0 || id != FirstId)
        {
            return ahead != 0 ? ahead : FirstId - id;
        }

        int boot = BitConverter.ToInt32(beacon, BeaconFrame.FirstBoot);
        return boot == FirstBoot ? 0 : boot > FirstBoot ? 1 : -1;
    }

    internal void Read(byte[] beacon, int length)
    {
        Round = BitConverter.ToInt32(beacon, BeaconFrame.Round);
        IsOwn = false;
        Outcome = (Outcome)beacon[BeaconFrame.Outcome];
        FirstId = beacon[BeaconFrame.FirstId];
        FirstBoot = BitConverter.ToInt32(beacon, BeaconFrame.FirstBoot);
        _thousandths = BitConverter.ToInt32(beacon, BeaconFrame.Statistic);
        _nameLength = length - BeaconFrame.Name;
        Array.Copy(beacon, BeaconFrame.Name, _name, 0, _nameLength);
    }

    /// <summary>Ends a beacon with this decision, and gives the beacon's length.</summary>
    internal int Write(byte[] beacon)
    {
        Frame.PutInt32(beacon, BeaconFrame.Round, Round);
        beacon[BeaconFrame.Outcome] = (byte)Outcome;
        beacon[BeaconFrame.FirstId] = (byte)FirstId;
        Frame.PutInt32(beacon, BeaconFrame.FirstBoot, FirstBoot);
        Frame.PutInt32(beacon, BeaconFrame.Statistic, _thousandths);
        Array.Copy(_name, 0, beacon, BeaconFrame.Name, _nameLength);
        return BeaconFrame.Name + _nameLength;
    }
}
