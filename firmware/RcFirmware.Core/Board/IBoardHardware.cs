namespace RcFirmware.Core.Board;

/// <summary>What the supervising thread needs of a board. A pin that the settings leave out ignores its call.</summary>
public interface IBoardHardware
{
    /// <summary>Why the last attempt to join Wi-Fi failed, or null.</summary>
    string? WifiFault { get; }

    void SetLed(bool lit);

    void SetAlarm(bool active);

    void SetHeartbeat(bool high);

    /// <summary>Writes a line to the serial port.</summary>
    void Log(string line);

    /// <summary>Collects and compacts the heap, and gives the bytes that are free.</summary>
    int CompactHeap();
}
