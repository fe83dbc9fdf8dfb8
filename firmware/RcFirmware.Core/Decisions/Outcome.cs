namespace RcFirmware.Core.Decisions;

/// <summary>How a round ended. The numbers are part of the wire format.</summary>
public enum Outcome
{
    None = 0,
    ChangeUp = 1,
    ChangeDown = 2,
    H0 = 3,
    H1 = 4,
}
