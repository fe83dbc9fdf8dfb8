namespace RcFirmware.Core.Gossip;

/// <summary>
/// Compares the share of recent requests that were answered with the usual share. It notices a
/// partition or a burst of loss within a few slots, long before a roll call could.
/// </summary>
internal sealed class Pace
{
    private const double RecentGain = 1.0 / 5;
    private const double UsualGain = 1.0 / 256;
    private const double Slowest = 1.0 / 16;

    // What piled up during an outage needs a few exchanges to spread, so the pace returns by steps.
    private const double Recovery = 1.4;

    private double _recent = 1;
    private double _usual = 0.5;

    /// <summary>1 while gossip goes as well as usual, and less when it does not.</summary>
    public double Value = 1;

    /// <summary>A reply has come since the last request. Requests sent together count as one.</summary>
    public bool Answered = true;

    public void Asking()
    {
        double answers = Answered ? 1 : 0;
        Answered = false;
        _recent += (answers - _recent) * RecentGain;
        _usual += (answers - _usual) * UsualGain;

        // Chance alone brings the ratio down to three quarters.
        double ratio = _recent / ((0.75 * _usual) + 1e-9);
        double pace = ratio >= 1 ? 1 : ratio * ratio > Slowest ? ratio * ratio : Slowest;
        Value = pace < Value * Recovery ? pace : Value * Recovery;
    }
}
