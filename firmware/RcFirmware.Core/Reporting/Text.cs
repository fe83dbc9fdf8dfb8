namespace RcFirmware.Core.Reporting;

/// <summary>Names and numbers as topics need them. The board has no library that gets these right.</summary>
internal static class Text
{
    /// <summary>Percent-encodes what a topic's level cannot hold.</summary>
    public static string TopicLevel(string name)
    {
        // Whole runs are copied, since the board would break an emoji taken a character at a time.
        char[] chars = name.ToCharArray();
        string escaped = "";
        int start = 0;
        for (int i = 0; i < chars.Length; i++)
        {
            char letter = chars[i];
            bool isControl = letter is < ' ' or (> '~' and < '\u00A0');
            if (isControl || letter is '%' or '/' or '+' or '#')
            {
                string lead = letter < 0x80 ? "%" : "%C2%";
                escaped += new string(chars, start, i - start) + lead + Hex(letter, 2);
                start = i + 1;
            }
        }

        return escaped + new string(chars, start, chars.Length - start);
    }

    public static string Hex(int value, int digits)
    {
        char[] letters = new char[digits];
        for (int place = digits - 1; place >= 0; place--, value >>= 4)
        {
            letters[place] = "0123456789ABCDEF"[value & 15];
        }

        return new string(letters);
    }
}
