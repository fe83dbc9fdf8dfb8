using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Tests;

/// <summary>Fast nodes, and one noiseless sensor for them all, so that no test depends on chance.</summary>
internal sealed class Desk : ISensor
{
    private static readonly SettingsFile Usual =
        SettingsFile.Parse($"key = {new string('a', 64)}\nslot = 25ms\nmean = 0\nthreshold = 10\ndirection = up\nstuck-slots = 1000000", "desk");

    public double Level { get; set; }

    /// <param name="settings">Each is <c>key=value</c>.</param>
    public static StationSettings Settings(int id, params string[] settings) =>
        new(settings.Select(setting => setting.Split('=', 2)).Aggregate(Usual.With("node-id", $"{id}"), (file, pair) => file.With(pair[0], pair[1])));

    public double Read() => Level;
}
