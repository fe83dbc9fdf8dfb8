using System.Collections;

namespace RcFirmware.Core.Reporting;

/// <summary>A bounded queue between two threads. When it is full, the oldest item gives way.</summary>
internal sealed class Mailbox(int capacity)
{
    public const int UsualCapacity = 32;

    private readonly ArrayList _items = [];

    /// <summary>Only the mailbox changes it. It is a field, since most who look find it 0.</summary>
    public int Count;

    /// <summary>Says whether an older item was lost to make room.</summary>
    public bool Add(object item)
    {
        lock (_items)
        {
            bool full = _items.Count == capacity;
            if (full)
            {
                _items.RemoveAt(0);
            }

            _items.Add(item);
            Count = _items.Count;
            return full;
        }
    }

    public object? Take()
    {
        // Most calls find nothing, and a lock is slow on the board.
        if (Count == 0)
        {
            return null;
        }

        // Only the one taker shortens the queue, so it cannot have emptied.
        lock (_items)
        {
            object? item = _items[0];
            _items.RemoveAt(0);
            Count = _items.Count;
            return item;
        }
    }
}
