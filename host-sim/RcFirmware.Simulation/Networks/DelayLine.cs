namespace RcFirmware.Simulation.Networks;

/// <summary>
/// Frames in flight, which land on the hundredths of a slot. Such a timing wheel costs the same
/// for each frame however many are aloft, which a heap does not.
/// </summary>
internal sealed class DelayLine
{
    public const int MaxSlots = 10;
    public const int BeatsPerSlot = 100;

    private const int Buckets = 1024;

    private readonly Queue<Packet>?[] _buckets = new Queue<Packet>?[Buckets];

    // A few queues serve all the buckets in turn, and so stay in the cache.
    private readonly Stack<Queue<Packet>> _spare = new();
    private Queue<Packet> _landing = new();
    private long _nextBeat = long.MaxValue;
    private int _count;

    public double NextArrival { get; private set; } = double.PositiveInfinity;

    /// <param name="beats">Whole beats to wait after the next one.</param>
    public void Add(Packet packet, double time, int beats)
    {
        // The nudge keeps a frame sent on a beat from being rounded back onto it.
        long beat = (long)((time * BeatsPerSlot) + 1e-4) + 1 + beats;
        (_buckets[beat & (Buckets - 1)] ??= _spare.TryPop(out Queue<Packet>? spare) ? spare : new()).Enqueue(packet);
        _count++;
        if (beat < _nextBeat)
        {
            (_nextBeat, NextArrival) = (beat, (double)beat / BeatsPerSlot);
        }
    }

    /// <summary>Moves on to the next beat with frames, and hands over this one's. Empty the queue before asking again.</summary>
    public Queue<Packet> TakeNext()
    {
        _spare.Push(_landing);
        _landing = _buckets[_nextBeat & (Buckets - 1)]!;
        _buckets[_nextBeat & (Buckets - 1)] = null;
        _count -= _landing.Count;
        do
        {
            _nextBeat++;
        }
        while (_count > 0 && _buckets[_nextBeat & (Buckets - 1)] is null);

        (_nextBeat, NextArrival) = _count > 0 ? (_nextBeat, (double)_nextBeat / BeatsPerSlot) : (long.MaxValue, double.PositiveInfinity);
        return _landing;
    }
}
