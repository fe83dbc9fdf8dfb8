namespace RcFirmware.Core.Board;

/// <summary>What a board says about its image.</summary>
public static class FirmwareImages
{
    /// <summary>The word that <c>rcnet provision --image</c> takes.</summary>
    public static string NameOf(FirmwareImage image) => image == FirmwareImage.Small ? "small" : "standard";

    /// <summary>The fault and its remedy.</summary>
    public static string OutOfMemory(FirmwareImage image) => image == FirmwareImage.Small
        ? "out of memory. The standard image needs even more: watch fewer quantities, or use a board with PSRAM"
        : "out of memory. The small image needs less: rcnet provision NAME --image small";
}
