using System.Collections;

namespace RcFirmware.Core.Reporting;

/// <summary>A bounded queue between two threads. When it is full, the oldest item gives way.</summary>
internal sealed class Mailbox(int capacity)
{
    public const int UsualCapacity = 32;

    private readonly ArrayList _items = [];

    public int Count => _items.Count;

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
            return full;
        }
    }

    public object? Take()
    {
        // Most calls find nothing, and a lock is dear on the board.
        if (_items.Count == 0)
        {
            return null;
        }

        // Only the one taker shortens the queue, so it cannot have emptied.
        lock (_items)
        {
            object? item = _items[0];
            _items.RemoveAt(0);
            return item;
        }
    }
}
