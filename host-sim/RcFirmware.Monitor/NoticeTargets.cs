using RcFirmware.Core;

namespace RcFirmware.Monitor;

/// <summary>Where the monitor reports to. Each address is as good as a password.</summary>
/// <exception cref="InputException">One is not a web address.</exception>
internal sealed class NoticeTargets(Uri? notify, NoticeFormat? format = null, Uri? heartbeat = null)
{
    /// <summary>Is told of each alarm and problem, and of its end.</summary>
    public Uri? Notify { get; } = WebAddress(notify, "--notify");

    /// <summary>With null, the form of <see cref="Notify"/> decides.</summary>
    public NoticeFormat? Format => format;

    /// <summary>Is requested every minute, while an alarm would reach someone.</summary>
    public Uri? Heartbeat { get; } = WebAddress(heartbeat, "--heartbeat");

    /// <summary>Reads an address that the user gave, and does not repeat it if it is wrong.</summary>
    /// <exception cref="InputException">It is not a web address.</exception>
    public static Uri? Parse(string? text, string flag) => text is null
        ? null
        : WebAddress(Uri.TryCreate(text, UriKind.Absolute, out Uri? address) ? address : throw Wrong(flag), flag);

    private static Uri? WebAddress(Uri? address, string flag) =>
        address is null or { IsAbsoluteUri: true, Scheme: "http" or "https" } ? address : throw Wrong(flag);

    private static InputException Wrong(string flag) =>
        new($"{flag} must be an address that starts with http:// or https://.");
}
