using System.CommandLine;
using System.Globalization;
using System.Net;
using RcFirmware.Core;

namespace RcFirmware.Cli;

internal static class TextFlag
{
    /// <param name="helpName">What stands for the value in help, such as FILE.</param>
    /// <param name="otherwise">The value if the flag is absent.</param>
    public static Option<string> Of(string name, string helpName, string description, string? otherwise = null) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            DefaultValueFactory = otherwise is null ? null : _ => otherwise,
        };

    /// <summary>Reads where to listen: a port, which is on loopback, or an address and a port.</summary>
    public static IPEndPoint EndPoint(string flag, string text) => text switch
    {
        _ when ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port) =>
            new(IPAddress.Loopback, port),
        _ when IPEndPoint.TryParse(text.Replace("localhost:", "127.0.0.1:"), out IPEndPoint? endPoint)
            && text.EndsWith($":{endPoint.Port}", StringComparison.Ordinal) => endPoint,
        _ => throw new InputException(
            $"{flag} must be a port, or an address and a port as in 0.0.0.0:8080, not '{text}'."),
    };
}
