using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Membership;

/// <summary>Why a node in range is kept out of the average.</summary>
public enum Conflict
{
    None,
    DuplicateId,
    OtherSettings,
}

/// <summary>Remembers, for a while, the ids that were proved to be in conflict.</summary>
internal sealed class Conflicts(int id, Timing timing)
{
    private readonly byte[] _kinds = new byte[NodeSettings.MaxId + 1];
    private readonly int[] _provedAt = new int[NodeSettings.MaxId + 1];
    private int _benchedAt;

    /// <summary>Another node holds this one's id, so this one must only listen.</summary>
    public bool Benched;

    public void Report(int node, Conflict conflict, int now)
    {
        _kinds[node] = (byte)conflict;
        _provedAt[node] = now;
    }

    public void Bench(int now)
    {
        Report(id, Conflict.DuplicateId, now);
        Benched = true;
        _benchedAt = now;
    }

    public void Review(int now) => Benched &= now - _benchedAt < timing.Conflict;

    public Conflict Of(int node, int now)
    {
        if (now - _provedAt[node] >= timing.Conflict)
        {
            _kinds[node] = 0;
        }

        return (Conflict)_kinds[node];
    }

    /// <summary>Whether this id's conflict was proved so lately that asking again would be noise.</summary>
    public bool IsFresh(int node, int now) => Of(node, now) != Conflict.None && now - _provedAt[node] < timing.Conflict / 4;
}
