using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Desktop.Goals;

/// <summary>The <c>exchange-rate</c> and <c>settling</c> that suit a slot's length and a network's size.</summary>
public sealed record GossipChoice(int ExchangeRate, double Settling)
{
    // An exchange is two frames, and a node may send two a second, beacons included.
    private const double LeastSecondsPerExchange = 1.05;

    // A board keeps six frames of each Wi-Fi burst, and bursts come three times a second.
    private const double NetworkExchangesPerSecond = 10;

    // The most that the setting accepts.
    private const int MostExchanges = 16;

    // Measured on ten nodes: the delay is least near this settling with one exchange, and near 1 with eight.
    private const int MeasuredNodes = 10;
    private const double SettlingOfOneExchange = 0.25;
    private const double SettlingExponent = 2.0 / 3;

    /// <param name="nodes">Null where they come and go.</param>
    public static GossipChoice For(TimeSpan slot, int? nodes)
    {
        double size = Math.Max(nodes ?? MeasuredNodes, MeasuredNodes);
        double perSecond = Math.Min(1 / LeastSecondsPerExchange, NetworkExchangesPerSecond / size);
        int rate = (int)Math.Clamp(slot.TotalSeconds * perSecond, 1, MostExchanges);

        // A reading enters one node multiplied by the number of nodes, so in a larger network it must wait longer.
        double settling = SettlingOfOneExchange * Math.Pow(rate, SettlingExponent) * Math.Sqrt(MeasuredNodes / size);
        return new(rate, Math.Min(1, Math.Round(settling, 2)));
    }

    /// <summary>The settings with this choice, where they have made none. Only the default rule takes one.</summary>
    public SettingsFile ApplyTo(SettingsFile settings) => new DetectionSettings(settings).Rule == SharingRule.Settled
        ? settings
            .WithDefault("exchange-rate", SettingsText.Number(ExchangeRate))
            .WithDefault("settling", SettingsText.Number(Settling))
        : settings;
}
