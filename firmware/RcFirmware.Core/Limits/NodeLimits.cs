using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Limits;

/// <summary>A watch for each of the node's limits.</summary>
internal sealed class NodeLimits
{
    public readonly LimitWatch[] Each;

    private NodeLimits(NodeSettings settings)
    {
        Each = new LimitWatch[settings.Limits.Length];
        for (int i = 0; i < Each.Length; i++)
        {
            Limit limit = settings.Limits[i];
            Each[i] = new LimitWatch(limit, settings.Sensors[limit.QuantityIndex], settings.Detection);
        }
    }

    /// <summary>Null where the node has no limit, so that it pays nothing for them.</summary>
    public static NodeLimits? For(NodeSettings settings) => settings.Limits.Length == 0 ? null : new(settings);

    /// <summary>Takes a reading of the first quantity alone.</summary>
    public void Take(double reading)
    {
        foreach (LimitWatch watch in Each)
        {
            watch.Take(watch.Limit.QuantityIndex == 0 ? reading : double.NaN, isHeld: false);
        }
    }

    public void Take(double[] byQuantity, int heldMask)
    {
        foreach (LimitWatch watch in Each)
        {
            int quantity = (int)watch.Limit.Quantity;
            watch.Take(byQuantity[quantity], (heldMask & (1 << quantity)) != 0);
        }
    }

    /// <summary>The first watch that is in that state, if any.</summary>
    public LimitWatch? Find(LimitState state)
    {
        foreach (LimitWatch watch in Each)
        {
            if (watch.State == state)
            {
                return watch;
            }
        }

        return null;
    }

    /// <summary>Has the bit of each watch whose reading is past its limit.</summary>
    public int PassedMask()
    {
        int mask = 0;
        for (int i = 0; i < Each.Length; i++)
        {
            mask |= Each[i].State == LimitState.Within ? 0 : 1 << i;
        }

        return mask;
    }

    public void Hear(Decision decision, int ownId)
    {
        foreach (LimitWatch watch in Each)
        {
            watch.Hear(decision, ownId);
        }
    }

    public void AlarmEnded()
    {
        foreach (LimitWatch watch in Each)
        {
            watch.AlarmEnded();
        }
    }

    /// <summary>A limit that new settings leave as it was keeps its state. Any other starts afresh.</summary>
    public void Continue(NodeLimits earlier)
    {
        foreach (LimitWatch watch in Each)
        {
            foreach (LimitWatch old in earlier.Each)
            {
                if (old.Change == watch.Change
                    && old.Limit.Quantity == watch.Limit.Quantity
                    && old.Limit.Thousandths == watch.Limit.Thousandths)
                {
                    watch.Continue(old);
                }
            }
        }
    }
}
