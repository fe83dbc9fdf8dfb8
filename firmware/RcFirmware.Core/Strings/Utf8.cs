namespace RcFirmware.Core.Strings;

/// <summary>UTF-8, which the board's mscorlib lacks.</summary>
internal static class Utf8
{
    public static byte[] Encode(string text)
    {
        // Nearly all text is ASCII, which takes the board a third of the work and a quarter of the heap.
        char[] chars = text.ToCharArray();
        byte[] ascii = new byte[chars.Length];
        int left = chars.Length;
        while (left-- > 0 && chars[left] < 0x80)
        {
            ascii[left] = (byte)chars[left];
        }

        return left < 0 ? ascii : EncodeAny(chars);
    }

    /// <summary>Never fails: what is not UTF-8 becomes a question mark.</summary>
    public static string Decode(byte[] bytes, int length)
    {
        char[] chars = new char[length];
        int count = 0;
        for (int i = 0; i < length;)
        {
            int lead = bytes[i++];
            int following = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
            int point = following == 0 ? lead : lead & (0x3F >> following);
            bool valid = lead < 0x80 || following > 0;
            for (; following > 0 && i < length && bytes[i] >> 6 == 2; following--)
            {
                point = (point << 6) | (bytes[i++] & 0x3F);
            }

            if (!valid || following > 0 || point == 0 || point >> 11 == 0x1B || point > 0x10FFFF)
            {
                point = '?';
            }
            else if (point >= 0x10000)
            {
                chars[count++] = (char)(0xD7C0 + (point >> 10));
                point = 0xDC00 | (point & 0x3FF);
            }

            chars[count++] = (char)point;
        }

        return count == 0 ? "" : new string(chars, 0, count);
    }

    private static byte[] EncodeAny(char[] chars)
    {
        byte[] bytes = new byte[chars.Length * 3];
        int length = 0;
        for (int i = 0; i < chars.Length; i++)
        {
            int point = chars[i];
            if (point >> 10 == 0x36 && i + 1 < chars.Length && chars[i + 1] >> 10 == 0x37)
            {
                point = 0x10000 + ((point & 0x3FF) << 10) + (chars[++i] & 0x3FF);
            }

            int following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
            bytes[length++] = (byte)(following == 0 ? point : (0xF80 >> following) | (point >> (6 * following)));
            while (following-- > 0)
            {
                bytes[length++] = (byte)(0x80 | ((point >> (6 * following)) & 0x3F));
            }
        }

        byte[] exact = new byte[length];
        System.Array.Copy(bytes, exact, length);
        return exact;
    }
}
