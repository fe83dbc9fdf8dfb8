namespace RcFirmware.Core.Board;

/// <summary>The two builds of the firmware. They work together, and take the same settings.</summary>
public enum FirmwareImage
{
    /// <summary>On the libraries M2Mqtt and Bmxx80.</summary>
    Standard,

    /// <summary>On Core's own client and driver, which need less heap.</summary>
    Small,
}
