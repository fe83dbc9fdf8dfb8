using System.Net;
using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Boards;

namespace RcFirmware.Cli.Commands.Provision;

/// <summary>Settings that are valid, and probably not what the user meant.</summary>
internal static class ProvisionWarnings
{
    public static IEnumerable<string> About(SavedSite site) => site.Boards
        .SelectMany(files => AboutBoard(files, site.Settings).Concat(AboutBroker(files.Board.Station.Broker)))
        .Concat(site.Stations.SelectMany(station => AboutScales(station.Node)))
        .Concat(site.Settings.UnknownNodes
            .Select(name => $"there are settings for '{name}', but no board of that name."))
        .Append(site.Settings.Mismatch)
        .OfType<string>()
        .Distinct();

    private static IEnumerable<string> AboutBoard(BoardFiles files, SiteSettings network)
    {
        BoardSettings board = files.Board;
        string name = board.Station.Node.Name;
        if (board.Chip == Chip.C3 && files.Image == FirmwareImage.Standard)
        {
            yield return $"'{name}' is a C3, whose heap is too small for the standard image. Give it --image small.";
        }
        else if (board.Chip == Chip.C3)
        {
            yield return $"'{name}' is a C3, whose heap is too small for all but the smallest networks. "
                + "Seven blinks mean that it is out of memory. Prefer an ESP32 or an S3.";
        }

        if (board.WifiSsid is null)
        {
            yield return "no --wifi-ssid: boards will use the network stored in their firmware, if any.";
        }
        else if (board.WifiPassword.Length == 0)
        {
            yield return "no Wi-Fi password: boards will expect an open network. "
                + "To give one, set RCNET_WIFI_PASSWORD and repeat --wifi-ssid.";
        }

        if (board.Station.Node.Key is null)
        {
            yield return "key = none: anyone on the Wi-Fi can raise or suppress alarms.";
        }

        if (network.IsUncalibrated(name))
        {
            yield return $"the calibration has no sigma of its own for '{name}'. "
                + "Survey it, or use the name that it had in the recording.";
        }
    }

    private static IEnumerable<string> AboutScales(NodeSettings node)
    {
        bool detects = node.Detection.Threshold < DetectionSettings.NoThreshold;
        if (detects && node.Sensors.DistinctBy(sensor => sensor.Sigma).Count() < node.Sensors.Length)
        {
            string all = string.Join(',', node.Sensors.Select(sensor => Quantities.NameOf(sensor.Quantity)));
            yield return "quantities in different units share one sigma, which can raise false alarms. "
                + $"Calibrate with --value-column {all}, or give --quantity with the one that was calibrated.";
        }
    }

    private static IEnumerable<string> AboutBroker(BrokerSettings? broker)
    {
        if (broker is { Tls: true, CaFile: null })
        {
            yield return "no --broker-ca: boards ship with no authorities, "
                + "so TLS will fail unless you have stored one.";
        }

        if (broker is not null && IsLoopback(broker.Host))
        {
            yield return $"to a board, the broker {broker.Host} is the board itself. "
                + "Give the address that it has on the Wi-Fi.";
        }
    }

    private static bool IsLoopback(string host) =>
        host == "localhost" || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));
}
