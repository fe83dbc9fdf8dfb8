namespace RcFirmware.Core.Decisions;

/// <summary>
/// The network's sum of evidence, for each side of a test. A sample enters one node multiplied
/// by M, and that spike would cross thresholds. So it enters a fresh lane, and settles into the
/// judged lane a share at a time, by when gossip has spread it.
/// </summary>
internal abstract class SettledSum(int sides, double settling) : Inference(2 * sides)
{
    private readonly long[] _atLastRollCall = new long[sides];
    private readonly long[] _atRollCallBefore = new long[sides];

    public override bool IsAdopted => true;

    public override void StartRound()
    {
        base.StartRound();
        for (int side = 0; side < sides; side++)
        {
            Lanes[side] = _atLastRollCall[side] = _atRollCallBefore[side] = StartOf(side);
        }
    }

    // Nodes missing from this roll call were last known alive in the one before. Samples since
    // then were multiplied by too large an M, and are scaled back; earlier evidence stands.
    public override void Reweigh(int weight)
    {
        for (int side = 0; side < sides; side++)
        {
            if (weight < Weight)
            {
                long sound = _atRollCallBefore[side];
                Lanes[side] = ScaledBack(Lanes[side], sound + ((Lanes[side] - sound) / Weight * weight));
                Lanes[sides + side] = Lanes[sides + side] / Weight * weight;
            }

            _atRollCallBefore[side] = _atLastRollCall[side];
            _atLastRollCall[side] = Lanes[side];
        }

        Weight = weight;
    }

    protected virtual long StartOf(int side) => 0;

    protected virtual long ScaledBack(long sum, long scaled) => scaled;

    /// <summary>Settles one slot's share, adds the new evidence, and gives the judged lane.</summary>
    protected long Advance(int side, double evidence)
    {
        long[] lanes = Lanes;
        long fresh = lanes[sides + side];

        // Evidence that gossip cannot spread waits. The thesis's rule, and a lone node, have nothing to wait for.
        long settled = (long)(fresh * (settling < 1 && Weight > 1 ? settling * Pace : settling));
        lanes[sides + side] = fresh - settled + ToFixed(evidence * Weight);
        return lanes[side] += settled;
    }
}
