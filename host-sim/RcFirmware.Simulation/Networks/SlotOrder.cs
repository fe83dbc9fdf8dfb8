namespace RcFirmware.Simulation.Networks;

/// <summary>
/// The boards in the order that their turns fall. Clocks differ so little that the board just
/// served nearly always goes to the back, so a ring does in constant time what a heap would in log time.
/// </summary>
internal sealed class SlotOrder
{
    // The times stand in the ring, so that looking ahead fetches no board into the cache.
    private readonly (double At, SimulatedBoard Board)[] _ring;
    private int _head;

    public SlotOrder(SimulatedBoard[] boards)
    {
        _ring = [.. boards.Select(board => (board.NextTurnAt, board)).OrderBy(turn => turn.NextTurnAt)];
        NextAt = _ring[0].At;
    }

    public double NextAt { get; private set; }

    public SimulatedBoard TakeNext()
    {
        int place = _head;
        SimulatedBoard board = _ring[place].Board;
        double at = _ring[place].At = board.BeginTurn();
        _head = place + 1 == _ring.Length ? 0 : place + 1;
        while (place != _head)
        {
            int before = (place == 0 ? _ring.Length : place) - 1;
            if (_ring[before].At <= at)
            {
                break;
            }

            (_ring[place], _ring[before]) = (_ring[before], _ring[place]);
            place = before;
        }

        NextAt = _ring[_head].At;
        return board;
    }

    /// <summary>Moves aligned boards on, all at once.</summary>
    public void SkipSlot()
    {
        NextAt++;
        foreach (ref (double At, SimulatedBoard Board) turn in _ring.AsSpan())
        {
            turn.At = turn.Board.NextSlotAt = NextAt;
        }
    }
}
