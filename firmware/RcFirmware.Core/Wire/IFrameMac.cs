namespace RcFirmware.Core.Wire;

/// <summary>HMAC-SHA-256 under the network key, from the platform's own library.</summary>
public interface IFrameMac
{
    /// <summary>
    /// The MAC of the first <paramref name="length"/> bytes. The array may be reused by the next call.
    /// </summary>
    byte[] Compute(byte[] data, int length);
}
