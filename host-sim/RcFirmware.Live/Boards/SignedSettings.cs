using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Live.Boards;

/// <summary>
/// Writes the <see cref="SettingsMessage"/> for one node. It holds that node's values alone, however large the site.
/// </summary>
internal static class SignedSettings
{
    public static byte[] For(NodeSettings node, SiteSettings site)
    {
        byte[] key = node.Key
            ?? throw new InputException("Published settings are signed, so they cannot go with key = none.");
        IEnumerable<Setting> own = site.Of(node.Name)
            .Where(SiteSettings.IsChangeable)
            .OrderBy(setting => setting.Key, StringComparer.Ordinal);
        string text = SettingsMessage.Heading(node.Network, node.Name)
            + site.Revision.ToString(CultureInfo.InvariantCulture) + "\n"
            + SettingsText.Lines(own);
        string signature = Convert.ToHexStringLower(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(text)));
        byte[] message = Encoding.UTF8.GetBytes(text + signature);
        return message.Length <= SettingsMessage.MaxBytes
            ? message
            : throw new InputException($"The settings of '{node.Name}' take {message.Length} bytes, "
                + $"and a board takes at most {SettingsMessage.MaxBytes} over the air.");
    }

    /// <summary>0 unless the message is whole and signed for this node.</summary>
    public static int RevisionOf(byte[] message, NodeSettings node) => SettingsMessage.RevisionOf(
        message, Encoding.UTF8.GetBytes(SettingsMessage.Heading(node.Network, node.Name)), DesktopFrameMac.For(node)!);
}
