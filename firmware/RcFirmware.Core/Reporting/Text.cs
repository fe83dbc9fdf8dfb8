namespace RcFirmware.Core.Reporting;

/// <summary>Names and numbers as topics and JSON need them. The board has no library that gets these right.</summary>
internal static class Text
{
    public static string TopicLevel(string name) => Escape(name, "%/+#", "%", "%C2%");

    public static string Quoted(string text) => "\"" + Escape(text, "\"\\", "\\u00", "\\u00") + "\"";

    /// <summary>Ten significant digits, or null for what is no number or beyond any sensor.</summary>
    public static string Number(double value)
    {
        if (double.IsNaN(value) || value > 1e18 || value < -1e18)
        {
            return "null";
        }

        double size = value < 0 ? -value : value;
        int decimals = 0;
        for (; size != (long)size && size < 1e9 && decimals < 24; decimals++)
        {
            size *= 10;
        }

        string digits = ((long)(size + 0.5)).ToString().PadLeft(decimals + 1, '0');
        if (decimals > 0)
        {
            int whole = digits.Length - decimals;
            digits = (digits.Substring(0, whole) + "." + digits.Substring(whole)).TrimEnd('0').TrimEnd('.');
        }

        return value < 0 ? "-" + digits : digits;
    }

    public static string Hex(int value, int digits) =>
        digits == 0 ? "" : Hex(value >> 4, digits - 1) + "0123456789ABCDEF".Substring(value & 15, 1);

    // Whole runs are copied, since the board would break an emoji taken a character at a time.
    private static string Escape(string text, string special, string prefix, string prefixAboveAscii)
    {
        char[] chars = text.ToCharArray();
        string escaped = "";
        int start = 0;
        for (int i = 0; i < chars.Length; i++)
        {
            char c = chars[i];
            if (c < ' ' || (c < 0xA0 && (c > '~' || special.IndexOf(c) >= 0)))
            {
                escaped += new string(chars, start, i - start) + (c < 0x80 ? prefix : prefixAboveAscii) + Hex(c, 2);
                start = i + 1;
            }
        }

        return escaped + new string(chars, start, chars.Length - start);
    }
}
