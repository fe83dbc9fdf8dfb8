using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;

namespace RcFirmware.Cli.Commands.Provision;

/// <summary>The commands that put nanoFramework, the image and a board's files on it.</summary>
internal static class FlashCommands
{
    // Version 3 has another syntax.
    private const string NanoffVersion = "2.5.162";

    // Its native checksums are those of the libraries in firmware/image. With any other, nothing may start.
    private const string FirmwareVersion = "1.17.0.257";

    /// <summary>What to run once, before the first board.</summary>
    public static IReadOnlyList<string> Preparation =>
    [
        "dotnet build firmware/image",
        $"dotnet tool install -g nanoff --version {NanoffVersion} --allow-roll-forward --allow-downgrade",
    ];

    /// <param name="deployment">The path of the board's list of files.</param>
    public static string[] For(Chip chip, FirmwareImage image, string deployment) =>
    [
        $"nanoff --serialport PORT {FirmwareFor(chip)} --update --fwversion {FirmwareVersion} --masserase",

        // This asks the board where its image goes. With --target, nanoff writes where a classic ESP32 never looks.
        $"nanoff --serialport PORT --nanodevice --deploy --image {FileOf(image)}",
        $"nanoff --serialport PORT --filedeployment {Quoted(deployment)}",
    ];

    private static string FileOf(FirmwareImage image) => image == FirmwareImage.Small
        ? "artifacts/image/RcFirmware.Esp32.Small.bin"
        : "artifacts/image/RcFirmware.Esp32.bin";

    // The others come with several crystals, revisions and kinds of PSRAM, which nanoff can tell apart and we cannot.
    private static string FirmwareFor(Chip chip) => chip == Chip.C3 ? "--target ESP32_C3" : "--platform esp32";

    private static string Quoted(string path)
    {
        if (path.All(c => char.IsLetterOrDigit(c) || "-_./\\:".Contains(c)))
        {
            return path;
        }

        return OperatingSystem.IsWindows()
            ? $"\"{path}\""
            : $"'{path.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }
}
