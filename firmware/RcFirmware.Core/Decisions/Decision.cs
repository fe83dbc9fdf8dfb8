using System;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Decisions;

/// <summary>
/// The network's latest decision, the same on every node. A node has one of these and
/// overwrites it, so copy what you keep.
/// </summary>
public sealed class Decision
{
    /// <summary>
    /// A limit travels in place of the statistic, less this. No change has a negative statistic, and so nodes
    /// that know nothing of limits raise the alarm and pass the limit on.
    /// </summary>
    internal const int LimitOffset = Settings.Limit.Most + 1;

    private const int MaxNameBytes = 64;
    private const double MaxStatistic = 2e6;

    private readonly byte[] _name = new byte[MaxNameBytes];
    private int _nameLength;

    internal int Thousandths;

    /// <summary>The position of <see cref="Quantity"/> among those detected on.</summary>
    internal int QuantityIndex;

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

    /// <summary>
    /// That node's statistic as it decided. A lasting leap needs none, so it may be below the threshold.
    /// It is 0 for a limit.
    /// </summary>
    public double Statistic => IsLimit ? 0 : Thousandths / 1000.0;

    /// <summary>Whether that node's reading passed a limit: upward for <see cref="Outcome.ChangeUp"/>.</summary>
    public bool IsLimit => Thousandths < 0 && Outcome is Outcome.ChangeUp or Outcome.ChangeDown;

    /// <summary>The limit that was passed, in the sensor's units, or NaN.</summary>
    public double Limit => IsLimit ? (Thousandths + (1000 * LimitOffset)) / 1000.0 : double.NaN;

    /// <summary>The quantity that changed.</summary>
    public Quantity Quantity { get; private set; }

    /// <summary>How far this node's own reading had moved that way, in the sensor's units.</summary>
    public double Change { get; private set; }

    /// <summary>Whether this reports a much larger change during an alarm that stood already.</summary>
    public bool IsLarger { get; private set; }

    /// <summary>The first node's name, cut to 64 bytes. This allocates.</summary>
    public string FirstName() => Utf8.Decode(_name, _nameLength);

    /// <summary>This node has made the next decision.</summary>
    internal void Succeed(Outcome outcome, double statistic)
    {
        Adopt(Round + 1, outcome, (int)(Maths.Clamp(statistic, MaxStatistic) * 1000));
        IsOwn = true;
    }

    /// <summary>This node has made the next decision, that its reading has passed a limit.</summary>
    internal void Succeed(Outcome outcome, Limit limit)
    {
        Adopt(Round + 1, outcome, limit.Thousandths - (1000 * LimitOffset));
        IsOwn = true;
    }

    internal bool IsAbout(Limit limit) =>
        Thousandths == limit.Thousandths - (1000 * LimitOffset)
        && Outcome == (limit.Direction == Direction.Up ? Outcome.ChangeUp : Outcome.ChangeDown)
        && Quantity == limit.Quantity;

    /// <summary>Another node has made this one.</summary>
    internal void Adopt(int round, Outcome outcome, int thousandths)
    {
        Round = round;
        Outcome = outcome;
        Thousandths = thousandths;
        IsOwn = false;
    }

    internal void Concern(int quantityIndex, Quantity quantity)
    {
        QuantityIndex = quantityIndex;
        Quantity = quantity;
        Describe(0, false);
    }

    internal void Describe(double change, bool larger)
    {
        Change = change;
        IsLarger = larger;
    }

    internal void Credit(int id, int boot)
    {
        FirstId = id;
        FirstBoot = boot;
    }

    internal void Name(byte[] utf8, int at, int length)
    {
        _nameLength = length < MaxNameBytes ? length : MaxNameBytes;
        Array.Copy(utf8, at, _name, 0, _nameLength);
    }

    /// <summary>Gives the number of bytes copied.</summary>
    internal int CopyName(byte[] to, int at)
    {
        Array.Copy(_name, 0, to, at, _nameLength);
        return _nameLength;
    }
}
