using System;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Totals;

/// <summary>
/// The newest totals that this node has of every other, kept as the entries that frames carry.
/// Only growth past the entry held is ever added, so nothing counts twice by whatever way it comes.
/// An entry belongs to a source, which is one boot of one node: a reboot starts a row of its own.
/// </summary>
/// <param name="keepsBacklog">Whether evidence still counts when it comes after a long silence.</param>
internal sealed class TotalsTable(WholeSums sums, bool keepsBacklog)
{
    private const int Rows = DetectionSettings.MaxTotalsNodes - 1;
    private const int NoRow = -1;

    // Relayed entries are at most a few slots behind the one held.
    private const int EchoSlots = 4;

    // A longer backlog counts as one of this length with the same mean, or a sum might overflow.
    private const int LongestBacklog = 1 << 19;

    private readonly byte[] _entries = new byte[Rows * (TotalsEntry.Totals + sums.Bytes)];
    private readonly int[] _sources = new int[Rows];
    private readonly int[] _grewAt = new int[Rows];
    private readonly bool[] _isNews = new bool[Rows];

    // By node id: the row that it last used, and the low byte of the count in it.
    private readonly byte[] _lastRow = new byte[NodeSettings.MaxId + 1];
    private readonly byte[] _lastCount = new byte[NodeSettings.MaxId + 1];

    private int _ownSource;
    private int _used;
    private int _nextToRelay;

    // Once a row has been given up, a source that looks new may have been counted before.
    private bool _hasForgotten;

    public readonly int EntryBytes = TotalsEntry.Totals + sums.Bytes;

    /// <summary>Empties the table, for a round in which this node's totals go out under that source.</summary>
    public void Clear(int ownSource)
    {
        _ownSource = ownSource;
        _used = 0;
        _nextToRelay = 0;
        _hasForgotten = false;
        Array.Clear(_lastCount, 0, _lastCount.Length);
    }

    /// <summary>Takes what is new among a frame's entries.</summary>
    public void Read(byte[] frame, int end, int now)
    {
        // Most entries are echoes of what is held, and the interpreter must pass those at a glance.
        // A new one that looks like an echo by chance is taken a few slots later, whole.
        byte[] lastCount = _lastCount;
        for (int at = TotalsFrame.Entries, step = EntryBytes; at < end; at += step)
        {
            if (((lastCount[frame[at]] - frame[at + TotalsEntry.Count]) & 0xFF) >= EchoSlots)
            {
                Take(frame, at, now);
            }
        }
    }

    /// <summary>Writes this node's own entry and then, in turn, those with news. Gives the frame's length.</summary>
    /// <param name="count">The slots that this node's totals cover.</param>
    public int Write(byte[] frame, int count)
    {
        int at = TotalsFrame.Entries;
        Frame.PutInt32(frame, at + TotalsEntry.Source, _ownSource);
        Frame.PutInt32(frame, at + TotalsEntry.Count, count);
        sums.WriteOwn(frame, at + TotalsEntry.Totals);
        _lastCount[frame[at]] = (byte)count;

        // Where old evidence counts, a latecomer needs the totals of the dead too.
        bool relaysAll = keepsBacklog && !_hasForgotten;
        int step = EntryBytes;
        int last = Frame.MaxBytes - Frame.TagBytes - step;
        int row = _nextToRelay;
        at += step;
        for (int left = _used; left > 0 && at <= last; left--, row = (row + 1) % _used)
        {
            if (_isNews[row] || relaysAll)
            {
                _isNews[row] = false;
                Array.Copy(_entries, row * step, frame, at, step);
                at += step;
            }
        }

        _nextToRelay = row;
        return at;
    }

    private void Take(byte[] frame, int at, int now)
    {
        int id = frame[at];
        int source = BitConverter.ToInt32(frame, at + TotalsEntry.Source);
        int row = _lastRow[id];
        if (row >= _used || _sources[row] != source)
        {
            row = Find(source);
        }

        if (row == NoRow)
        {
            Admit(source, frame, at, now);
            return;
        }

        int held = BitConverter.ToInt32(_entries, (row * EntryBytes) + TotalsEntry.Count);
        int slots = BitConverter.ToInt32(frame, at + TotalsEntry.Count) - held;
        if (slots > 0)
        {
            Advance(row, slots, frame, at, now);
        }
    }

    // Every source starts a round from zero, so its first entry is growth like any other.
    private void Admit(int source, byte[] frame, int at, int now)
    {
        int row = source == _ownSource ? NoRow : Vacancy(now);
        if (row != NoRow)
        {
            _sources[row] = source;
            Array.Clear(_entries, row * EntryBytes, EntryBytes);
            Advance(row, _hasForgotten ? 0 : BitConverter.ToInt32(frame, at + TotalsEntry.Count), frame, at, now);
        }
    }

    // A backlog is told by the slots that it covers and never by its size, so no change is too large to count.
    private void Advance(int row, int slots, byte[] frame, int at, int now)
    {
        int heldAt = row * EntryBytes;
        if (slots > 0 && (slots <= WholeSums.LongestGap || keepsBacklog))
        {
            int divisor = 1 + (slots / LongestBacklog);
            sums.AddGrowth(_entries, heldAt + TotalsEntry.Totals, frame, at + TotalsEntry.Totals, divisor);
        }

        Array.Copy(frame, at, _entries, heldAt, EntryBytes);
        _lastRow[frame[at]] = (byte)row;
        _lastCount[frame[at]] = frame[at + TotalsEntry.Count];
        _grewAt[row] = now;
        _isNews[row] = true;
    }

    private int Find(int source)
    {
        int row = _used - 1;
        while (row != NoRow && _sources[row] != source)
        {
            row--;
        }

        return row;
    }

    // A full table gives up only a source that has fallen silent, so those that it counts stay counted.
    private int Vacancy(int now)
    {
        if (_used < Rows)
        {
            return _used++;
        }

        int choice = NoRow;
        int longest = WholeSums.LongestGap;
        for (int row = 0; row < Rows; row++)
        {
            int silence = (now - _grewAt[row]) & int.MaxValue;
            if (silence > longest)
            {
                longest = silence;
                choice = row;
            }
        }

        _hasForgotten |= choice != NoRow;
        return choice;
    }
}
