using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Agreement;

/// <summary>How far this node's own threshold crossing has come on its way to a decision.</summary>
internal enum Stage
{
    /// <summary>Nothing has crossed.</summary>
    Watching,

    /// <summary>Something has, and the roll call is not yet this node's to make.</summary>
    Found,

    /// <summary>The roll is being called in this node's name.</summary>
    Proposed,

    /// <summary>A crossing was doubted. Gossip gets a few slots to work before the node looks again.</summary>
    Waiting,
}

/// <summary>What this node has found by itself, and the network has yet to decide.</summary>
internal sealed class Finding
{
    private const int WaitSlots = 4;

    private int _slotsToWait;

    public Stage Stage;

    /// <summary>What was found, or <see cref="Outcome.None"/> unless the stage is Found or Proposed.</summary>
    public Outcome Outcome;

    /// <summary>Its position among the quantities detected on.</summary>
    public int Quantity;

    public double Statistic;
    public int FoundAt;

    /// <summary>The limit that the node's own reading has passed, or null where a threshold was crossed.</summary>
    public Limit? Limit;

    /// <summary>It was doubted once, and is still there.</summary>
    public bool IsSecondLook;

    /// <summary>Takes a slot in which the task found nothing.</summary>
    public void Nothing()
    {
        if (Stage == Stage.Watching)
        {
            IsSecondLook = false;
        }
        else if (Stage == Stage.Waiting)
        {
            Wait();
        }
    }

    /// <summary>Takes a slot in which a threshold was crossed, or a limit passed.</summary>
    public void Crossed(Outcome outcome, int quantity, double statistic, Limit? limit, int now)
    {
        if (Stage == Stage.Watching)
        {
            Stage = Stage.Found;
            Outcome = outcome;
            Quantity = quantity;
            Statistic = statistic;
            Limit = limit;
            FoundAt = now;
        }
        else if (Stage == Stage.Waiting)
        {
            Wait();
        }
    }

    public void Propose() => Stage = Stage.Proposed;

    /// <summary>The roll call that carried the proposal has ended without deciding it.</summary>
    public void Withdraw()
    {
        if (Stage == Stage.Proposed)
        {
            Stage = Stage.Found;
        }
    }

    public void Doubt()
    {
        Stage = Stage.Waiting;
        Outcome = Outcome.None;
        IsSecondLook = true;
        _slotsToWait = WaitSlots;
    }

    public void Forget()
    {
        Stage = Stage.Watching;
        Outcome = Outcome.None;
        IsSecondLook = false;
    }

    private void Wait()
    {
        if (--_slotsToWait == 0)
        {
            Stage = Stage.Watching;
        }
    }
}
