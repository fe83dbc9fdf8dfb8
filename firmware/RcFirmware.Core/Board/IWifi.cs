namespace RcFirmware.Core.Board;

/// <summary>A board's Wi-Fi station. Either member may throw.</summary>
public interface IWifi
{
    /// <summary>Whether it has joined an access point, and has an address.</summary>
    bool IsConnected { get; }

    /// <summary>Makes one attempt to join, which may take 20 seconds.</summary>
    void Join();
}
