using System.Globalization;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Analysis.Calibration;

/// <summary>The <c>exchange-rate</c> and <c>settling</c> that suit a slot's length and a network's size.</summary>
public sealed record GossipChoice(int ExchangeRate, double Settling)
{
    // An exchange is two frames, and a node may send two a second, beacons included.
    private const double LeastSecondsPerExchange = 1.05;

    // A board keeps six frames of each Wi-Fi burst, and bursts come three times a second.
    private const double NetworkExchangesPerSecond = 10;

    // The most that the setting accepts.
    private const int MostExchanges = 16;

    public static GossipChoice For(TimeSpan slot, int nodes)
    {
        double perSecond = Math.Min(1 / LeastSecondsPerExchange, NetworkExchangesPerSecond / nodes);
        int rate = (int)Math.Clamp(slot.TotalSeconds * perSecond, 1, MostExchanges);
        return new(rate, Math.Min(1, rate / 4.0));
    }

    /// <summary>The settings with this choice, where they have made none. Only the default rule takes one.</summary>
    public SettingsFile ApplyTo(SettingsFile settings) => new DetectionSettings(settings).Rule == SharingRule.Settled
        ? settings.WithDefault("exchange-rate", Text(ExchangeRate)).WithDefault("settling", Text(Settling))
        : settings;

    private static string Text(double number) => number.ToString(CultureInfo.InvariantCulture);
}
