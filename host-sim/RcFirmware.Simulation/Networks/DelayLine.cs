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

    private readonly (Packet? First, Packet? Last)[] _buckets = new (Packet?, Packet?)[Buckets];
    private long _nextBeat = long.MaxValue;
    private int _bucketsInUse;

    public double NextArrival { get; private set; } = double.PositiveInfinity;

    /// <param name="beats">Whole beats to wait after the next one.</param>
    public void Add(Packet packet, double time, int beats)
    {
        // The nudge keeps a frame sent on a beat from being rounded back onto it.
        long beat = (long)((time * BeatsPerSlot) + 1e-4) + 1 + beats;
        ref (Packet? First, Packet? Last) bucket = ref _buckets[beat & (Buckets - 1)];
        if (bucket.Last is { } last)
        {
            last.Next = packet;
        }
        else
        {
            bucket.First = packet;
            _bucketsInUse++;
        }

        packet.Next = null;
        bucket.Last = packet;
        if (beat < _nextBeat)
        {
            (_nextBeat, NextArrival) = (beat, (double)beat / BeatsPerSlot);
        }
    }

    /// <summary>Hands over the first of this beat's frames, and moves on to the next beat that has any.</summary>
    public Packet? TakeNext()
    {
        Packet? first = _buckets[_nextBeat & (Buckets - 1)].First;
        _buckets[_nextBeat & (Buckets - 1)] = default;
        if (--_bucketsInUse == 0)
        {
            (_nextBeat, NextArrival) = (long.MaxValue, double.PositiveInfinity);
            return first;
        }

        do
        {
            _nextBeat++;
        }
        while (_buckets[_nextBeat & (Buckets - 1)].First is null);

        NextArrival = (double)_nextBeat / BeatsPerSlot;
        return first;
    }
}
