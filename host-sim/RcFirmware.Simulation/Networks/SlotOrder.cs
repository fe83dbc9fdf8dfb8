namespace RcFirmware.Simulation.Networks;

/// <summary>
/// The boards in the order that their slots fall. Clocks differ so little that the board just
/// served nearly always goes to the back, so a ring does in constant time what a heap would in log time.
/// </summary>
internal sealed class SlotOrder
{
    private readonly SimulatedBoard[] _ring;
    private int _head;

    public SlotOrder(SimulatedBoard[] boards)
    {
        _ring = [.. boards.OrderBy(board => board.NextSlotAt)];
        NextAt = _ring[0].NextSlotAt;
    }

    public double NextAt { get; private set; }

    public SimulatedBoard TakeNext()
    {
        int place = _head;
        SimulatedBoard board = _ring[place];
        board.NextSlotAt += board.SlotLength;
        _head = place + 1 == _ring.Length ? 0 : place + 1;
        while (place != _head)
        {
            int before = (place == 0 ? _ring.Length : place) - 1;
            if (_ring[before].NextSlotAt <= board.NextSlotAt)
            {
                break;
            }

            (_ring[place], _ring[before]) = (_ring[before], board);
            place = before;
        }

        NextAt = _ring[_head].NextSlotAt;
        return board;
    }

    /// <summary>Moves aligned boards on, all at once.</summary>
    public void SkipSlot()
    {
        NextAt++;
        foreach (SimulatedBoard board in _ring)
        {
            board.NextSlotAt = NextAt;
        }
    }
}
