using System;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Membership;

/// <summary>A set of node ids, as 256 bits. Id n is bit n mod 8 of byte n / 8 on the wire.</summary>
internal sealed class NodeSet
{
    public const int Bytes = Words * sizeof(long);

    private const int Words = 4;

    private readonly long[] _words = new long[Words];

    public int Count
    {
        get
        {
            int count = 0;
            foreach (long word in _words)
            {
                for (long rest = word; rest != 0; rest &= rest - 1)
                {
                    count++;
                }
            }

            return count;
        }
    }

    /// <summary>The last word with an id in it. A small network's beacons are read no further.</summary>
    public int LastWord
    {
        get
        {
            int last = Words - 1;
            while (last > 0 && _words[last] == 0)
            {
                last--;
            }

            return last;
        }
    }

    /// <summary>Looks in a set that is still in its frame.</summary>
    public static bool Has(byte[] frame, int at, int id) => ((frame[at + (id >> 3)] >> (id & 7)) & 1) != 0;

    public bool Has(int id) => ((_words[id >> 6] >> (id & 63)) & 1) != 0;

    public void Add(int id) => _words[id >> 6] |= 1L << (id & 63);

    public void Clear() => Array.Clear(_words, 0, Words);

    public void CopyFrom(NodeSet other) => Array.Copy(other._words, _words, Words);

    public void KeepOnly(NodeSet other)
    {
        for (int i = 0; i < Words; i++)
        {
            _words[i] &= other._words[i];
        }
    }

    public bool Covers(NodeSet other)
    {
        long[] own = _words;
        long[] theirs = other._words;
        return ((theirs[0] & ~own[0]) | (theirs[1] & ~own[1]) | (theirs[2] & ~own[2]) | (theirs[3] & ~own[3])) == 0;
    }

    /// <summary>Adds a frame's set to this one, and says whether this one grew.</summary>
    public bool Merge(byte[] frame, int at)
    {
        long[] words = _words;
        long added = 0;
        int last = frame[BeaconFrame.Flags] >> BeaconFrame.LastWordShift;
        for (int i = 0; i <= last; i++, at += sizeof(long))
        {
            long theirs = BitConverter.ToInt64(frame, at);
            added |= theirs & ~words[i];
            words[i] |= theirs;
        }

        return added != 0;
    }

    public void Read(byte[] bytes, int at)
    {
        for (int i = 0; i < Words; i++)
        {
            _words[i] = BitConverter.ToInt64(bytes, at + (i * sizeof(long)));
        }
    }

    public void Write(byte[] frame, int at)
    {
        Array.Clear(frame, at, Bytes);
        for (int i = 0; i < Words; i++)
        {
            if (_words[i] != 0)
            {
                Frame.PutInt64(frame, at + (i * sizeof(long)), _words[i]);
            }
        }
    }
}
