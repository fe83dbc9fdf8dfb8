namespace RcFirmware.Simulation.Recordings;

/// <summary>A list that grows without copying, so that a large recording is never in memory three times over.</summary>
internal sealed class ChunkedList<T>
    where T : struct
{
    private const int ChunkBits = 10;
    private const int IndexMask = (1 << ChunkBits) - 1;

    private readonly List<T[]> _chunks = [];

    public int Count { get; private set; }

    public ref T this[int index] => ref _chunks[index >> ChunkBits][index & IndexMask];

    public void Add(T item)
    {
        if ((Count & IndexMask) == 0)
        {
            _chunks.Add(new T[IndexMask + 1]);
        }

        this[Count++] = item;
    }
}
