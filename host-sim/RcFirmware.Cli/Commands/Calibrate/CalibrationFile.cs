using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Files;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Cli.Commands.Calibrate;

/// <summary>Writes the settings that either kind of calibration found.</summary>
internal static class CalibrationFile
{
    /// <param name="config">
    /// The file given as <c>--config</c>. Naming it as <c>--out</c> too brings it up to date.
    /// </param>
    public static void Write(string path, string text, SettingsFile settings, string? config)
    {
        var file = new OutputFile(path, text)
        {
            Comments = CommentStyle.Settings,
            HoldsSecret = settings.HoldsSecret(),
            UpdatesInput = SafeWriter.IsSameFile(path, config),
        };
        Output.Write([file], reproducibleBy: "calibrate");
    }
}
