using RcFirmware.Core.Numerics;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Membership;

/// <summary>Why a node in range is kept out of the average.</summary>
public enum Conflict
{
    None,
    DuplicateId,
    OtherSettings,
}

/// <summary>
/// Remembers, for a while, the ids that were proved to be in conflict. Handshakes find twins
/// within two hops. For the rest, every node tosses a coin each four epochs, and beacons spread
/// the set that threw heads: a node that threw tails and finds itself there has a twin.
/// </summary>
internal sealed class Conflicts(int id, Timing timing, SeededRandom random)
{
    private const int EpochsPerTossLog2 = 2;

    // One toss may have been this node's own, before it rebooted.
    private const int MismatchesForTwin = 2;

    private readonly IdTable _kinds = new();
    private readonly IdTable _provedAt = new();
    private int _suspendedAt;
    private int _mismatches;

    // The tosses of a node's former self outlive it for a while, and may be of more than one turn.
    private int _startUpSlotsLeft = timing.Conflict;
    private bool _tails;

    public readonly NodeSet Heads = new();

    /// <summary>Another node holds this one's id, so this one must only listen.</summary>
    public bool IsSuspended;

    public void Report(int node, Conflict conflict, int now)
    {
        // In a sound network the tables stay empty, and cost neither heap nor time.
        if (conflict != Conflict.None || node < _kinds.Length)
        {
            _kinds.Set(node, (int)conflict);
            _provedAt.Set(node, now);
        }
    }

    /// <summary>
    /// This node's settings have changed, so those that it refused deserve another handshake at once.
    /// </summary>
    public void ForgetOtherSettings()
    {
        for (int node = 0; node < _kinds.Length; node++)
        {
            if (_kinds.Of(node) == (int)Conflict.OtherSettings)
            {
                _kinds.Set(node, (int)Conflict.None);
            }
        }
    }

    public void Suspend(int now)
    {
        Report(id, Conflict.DuplicateId, now);
        IsSuspended = true;
        _suspendedAt = now;
    }

    /// <param name="stillLive">A suspended node answers no roll call, so if its id is live, so is its twin.</param>
    public void Review(bool stillLive, int now)
    {
        if (_startUpSlotsLeft > 0)
        {
            _startUpSlotsLeft -= timing.Beacon;
        }

        if (IsSuspended && stillLive)
        {
            Suspend(now);
        }

        IsSuspended &= now - _suspendedAt < timing.Conflict;
    }

    public void Toss(int oldEpoch, int epoch)
    {
        if ((oldEpoch ^ epoch) >> EpochsPerTossLog2 != 0)
        {
            Heads.Clear();
            _tails = random.Below(2) == 0;
            if (!_tails && !IsSuspended)
            {
                Heads.Add(id);
            }
        }
    }

    public void Hear(byte[] beacon, int now)
    {
        if (Heads.Merge(beacon, BeaconFrame.Heads) && _tails && Heads.Has(id))
        {
            _tails = false;
            if (_startUpSlotsLeft <= 0 && ++_mismatches >= MismatchesForTwin)
            {
                _mismatches = 0;
                Suspend(now);
            }
        }
    }

    public Conflict Of(int node, int now)
    {
        var conflict = (Conflict)_kinds.Of(node);
        if (conflict == Conflict.None || now - _provedAt.Of(node) < timing.Conflict)
        {
            return conflict;
        }

        // Left there, it would look fresh again when the slot count wraps.
        _kinds.Set(node, (int)Conflict.None);
        return Conflict.None;
    }

    /// <summary>A <see cref="Conflict"/> for each id, as far as any has had one. This allocates.</summary>
    public byte[] ById(int now)
    {
        byte[] conflicts = new byte[_kinds.Length];
        for (int node = 0; node < conflicts.Length; node++)
        {
            conflicts[node] = (byte)Of(node, now);
        }

        return conflicts;
    }

    /// <summary>Whether this id's conflict was proved so lately that asking again would be noise.</summary>
    public bool IsFresh(int node, int now) =>
        Of(node, now) != Conflict.None && now - _provedAt.Of(node) < timing.Conflict / 4;
}
