namespace RcFirmware.Core.Wire;

/// <summary>Takes finished frames.</summary>
internal interface IFrameSink
{
    void Send(int recipient, byte[] frame, int length);
}
