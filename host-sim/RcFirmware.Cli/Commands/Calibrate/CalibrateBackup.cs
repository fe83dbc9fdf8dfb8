using RcFirmware.Analysis.Surveys;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Cli.Commands.Calibrate;

/// <summary>Keeps a copy of the file that calibration replaces, if that held the user's own work, such as a network key.</summary>
internal static class CalibrateBackup
{
    public static void Around(string path, Action write)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            write();
            return;
        }

        string backup = Enumerable.Range(1, int.MaxValue - 1).Select(number => $"{path}.{number}.bak").First(name => !File.Exists(name));
        File.Copy(path, backup);
        try
        {
            write();
        }
        catch
        {
            // Files are written whole or not at all, so the old one is still there.
            File.Delete(backup);
            throw;
        }

        if (IsSuperseded(backup, SettingsText.Load(path)))
        {
            File.Delete(backup);
        }
        else
        {
            Output.Warn($"{path} held more than a calibration, and is kept as {backup}. Give a file as --config to carry its keys over.");
        }
    }

    // An earlier calibration says so in its first line.
    private static bool IsSuperseded(string oldPath, SettingsFile written)
    {
        try
        {
            string old = TextFile.ReadAllText(oldPath);
            string[] kept = [.. written.ToArray().Select(setting => setting.Key), .. RecordingCalibrator.LearntKeys];
            return old.Split('\n')[0].Contains("calibrate", StringComparison.OrdinalIgnoreCase)
                && SettingsFile.Parse(old, oldPath).ToArray().All(setting => kept.Contains(setting.Key));
        }
        catch (InputException)
        {
            return false;
        }
    }
}
