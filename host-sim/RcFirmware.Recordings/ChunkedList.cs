using System.Buffers;

namespace RcFirmware.Recordings;

/// <summary>
/// A list that grows without copying and can hand its memory on, so that a large recording is in memory only once.
/// </summary>
internal sealed class ChunkedList<T>
    where T : struct
{
    private const int ChunkBits = 10;
    private const int IndexMask = (1 << ChunkBits) - 1;

    private readonly List<T[]> _chunks = [];
    private int _releasedChunks;

    public int Count { get; private set; }

    public ref T this[int index] => ref _chunks[index >> ChunkBits][index & IndexMask];

    public void Add(T item)
    {
        if ((Count & IndexMask) == 0)
        {
            _chunks.Add(ArrayPool<T>.Shared.Rent(IndexMask + 1));
        }

        this[Count++] = item;
    }

    /// <summary>Gives up the items before this one, which may not be read again.</summary>
    public void ReleaseBefore(int index)
    {
        for (; _releasedChunks < index >> ChunkBits; _releasedChunks++)
        {
            ArrayPool<T>.Shared.Return(_chunks[_releasedChunks]);
            _chunks[_releasedChunks] = [];
        }
    }
}
