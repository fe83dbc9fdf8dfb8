using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Faults;

/// <summary>
/// Checks every frame of running totals against what the sources themselves sent. A row only moves
/// forward, no source has two, and the sums grow by exactly the evidence between a row's two places.
/// </summary>
internal sealed class TotalsAudit : IFrameAudit
{
    // As the manual has them.
    private const int LongestGap = 24;
    private const int ShortShift = 20;

    private readonly Dictionary<long, long[]> _sent = [];
    private readonly long[] _heads = new long[DetectionSettings.MaxTotalsNodes - 1];
    private readonly long[] _expected;
    private readonly bool _isExact;
    private readonly bool _keepsBacklog;

    public TotalsAudit(SimulatedNetwork network)
    {
        DetectionSettings settings = network.Detection;
        _isExact = settings.Task is NodeTask.Fss or NodeTask.Estimate;
        _keepsBacklog = _isExact && settings.ForgettingSlots == 0;
        _expected = new long[network.Boards[0].Node.Lanes().Length];
        network.Air.Tap = (_, frame) => Book(frame);
    }

    public long FramesChecked { get; private set; }

    public void Before(SimulatedBoard board)
    {
        board.Node.Totals().Heads.CopyTo(_heads, 0);
        board.Node.Lanes().CopyTo(_expected, 0);
    }

    public void After(SimulatedBoard board, byte[] frame)
    {
        if (!IsTotals(frame))
        {
            return;
        }

        FramesChecked++;
        long[] heads = board.Node.Totals().Heads;
        for (int row = 0; row < heads.Length && heads[row] != 0; row++)
        {
            if (_heads[row] == 0)
            {
                Assert.True(RowsOf((int)heads[row], heads) == 1, "A source has two rows.");
                Expect((uint)heads[row], heads[row]);
            }
            else if (heads[row] != _heads[row])
            {
                Expect(_heads[row], heads[row]);
            }
        }

        Assert.True(_expected.AsSpan().SequenceEqual(board.Node.Lanes()), "A node added what no source had sent.");
    }

    private static bool IsTotals(ReadOnlySpan<byte> frame) => (frame[Frame.Kind] & ~Frame.SignedFlag) == (int)FrameKind.Totals;

    private static int RowsOf(int source, long[] heads) => heads.Count(head => (int)head == source);

    private void Expect(long from, long to)
    {
        long slots = (to >> 32) - (from >> 32);
        Assert.True((int)from == (int)to && slots > 0, "A row went back, or changed hands.");
        if (slots > LongestGap && !_keepsBacklog)
        {
            return;
        }

        long[] after = _sent[to];
        long[] before = from >> 32 == 0 ? new long[after.Length] : _sent[from];
        for (int sum = 0; sum < after.Length; sum++)
        {
            long growth = after[sum] - before[sum];
            _expected[sum] += _isExact ? growth : (long)(int)growth << ShortShift;
        }
    }

    private void Book(ReadOnlySpan<byte> frame)
    {
        Assert.True(frame.Length <= Frame.MaxBytes);
        if (IsTotals(frame))
        {
            long[] totals = new long[_expected.Length];
            for (int sum = 0; sum < totals.Length; sum++)
            {
                totals[sum] = _isExact
                    ? BitConverter.ToInt64(frame[(32 + (8 * sum))..])
                    : BitConverter.ToInt32(frame[(32 + (4 * sum))..]);
            }

            _sent.Add(BitConverter.ToInt64(frame[24..]), totals);
        }
    }
}
