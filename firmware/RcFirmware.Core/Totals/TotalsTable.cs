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
    private const int SourceBits = 32;
    private const int Room = Frame.MaxBytes - Frame.TagBytes;

    // Relayed entries are at most a few slots behind the one held.
    private const int EchoSlots = 4;

    private readonly byte[] _entries = new byte[Rows * (TotalsEntry.Totals + sums.Bytes)];
    private readonly int[] _grewAt = new int[Rows];

    // By node id: the row that it last used, and the low byte of the count in it.
    private readonly byte[] _lastRow = new byte[NodeSettings.MaxId + 1];
    private readonly byte[] _lastCount = new byte[NodeSettings.MaxId + 1];

    private int _ownSource;
    private int _used;
    private int _nextToRelay;

    // Once a row has been given up, a source that looks new may have been counted before.
    private bool _hasForgotten;

    /// <summary>
    /// By row: the first eight bytes of its entry, which are its count above its source. 0 if unused.
    /// </summary>
    public readonly long[] Heads = new long[Rows];

    public readonly int EntryBytes = TotalsEntry.Totals + sums.Bytes;

    /// <summary>Empties the table, for a round in which this node's totals go out under that source.</summary>
    public void Clear(int ownSource)
    {
        _ownSource = ownSource;
        _used = 0;
        _nextToRelay = 0;
        _hasForgotten = false;
        Array.Clear(Heads, 0, Rows);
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

    /// <summary>Writes this node's own entry and then, in turn, those of others. Gives the frame's length.</summary>
    /// <param name="count">The slots that this node's totals cover.</param>
    /// <param name="relays">The most entries of other nodes to write.</param>
    public int Write(byte[] frame, int count, int relays, int now)
    {
        int at = TotalsFrame.Entries;
        Frame.PutInt32(frame, at + TotalsEntry.Source, _ownSource);
        Frame.PutInt32(frame, at + TotalsEntry.Count, count);
        sums.WriteOwn(frame, at + TotalsEntry.Totals);
        _lastCount[frame[at]] = (byte)count;

        // Where old evidence counts, a latecomer needs the totals of the dead too.
        bool relaysAll = keepsBacklog && !_hasForgotten;
        int step = EntryBytes;
        int end = at + (step * (1 + (relaysAll ? relays + 1 : relays)));
        int last = (end < Room ? end : Room) - step;
        int row = _nextToRelay;
        at += step;
        for (int left = _used; left > 0 && at <= last; left--)
        {
            if (relaysAll || Silence(row, now) <= WholeSums.LongestGap)
            {
                Array.Copy(_entries, row * step, frame, at, step);
                at += step;
            }

            row = row + 1 == _used ? 0 : row + 1;
        }

        _nextToRelay = row;
        return at;
    }

    // Subtracting one head from another shows at once whether the source is the same, and how far it has moved on.
    private void Take(byte[] frame, int at, int now)
    {
        long head = BitConverter.ToInt64(frame, at);
        int id = frame[at];
        int row = _lastRow[id];
        long step = head - Heads[row];
        if ((int)step != 0 || id == 0)
        {
            row = id == 0 ? NoRow : RowFor(head, frame, at, now);
            if (row == NoRow)
            {
                return;
            }

            _lastRow[id] = (byte)row;
            step = head - Heads[row];
        }

        int slots = (int)(step >> SourceBits);
        if (slots <= 0)
        {
            return;
        }

        // A backlog is told by the slots that it covers and never by its size, so no change is too large to count.
        int heldAt = row * EntryBytes;
        if (slots <= WholeSums.LongestGap || keepsBacklog)
        {
            sums.AddGrowth(_entries, heldAt + TotalsEntry.Totals, frame, at + TotalsEntry.Totals, slots);
        }

        Array.Copy(frame, at, _entries, heldAt, EntryBytes);
        Heads[row] = head;
        _lastCount[id] = (byte)(head >> SourceBits);
        _grewAt[row] = now;
    }

    private int RowFor(long head, byte[] frame, int at, int now)
    {
        int source = (int)head;
        for (int known = 0; known < _used; known++)
        {
            if ((int)Heads[known] == source)
            {
                return known;
            }
        }

        int row = source == _ownSource ? NoRow : Vacancy(now);
        if (row == NoRow)
        {
            return NoRow;
        }

        // Every source starts a round from zero, so its first entry is growth like any other.
        // But one that may have been counted before, or whose count has wrapped, counts only from here on.
        long count = head >> SourceBits;
        bool fromZero = !_hasForgotten && count > 0;
        Heads[row] = fromZero ? head - (count << SourceBits) : head;
        _grewAt[row] = now;
        Array.Copy(frame, at, _entries, row * EntryBytes, EntryBytes);
        if (fromZero)
        {
            Array.Clear(_entries, (row * EntryBytes) + TotalsEntry.Totals, sums.Bytes);
        }

        return row;
    }

    private int Silence(int row, int now) => (now - _grewAt[row]) & int.MaxValue;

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
            int silence = Silence(row, now);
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
