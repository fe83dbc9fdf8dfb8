namespace RcFirmware.Core.Settings;

/// <summary>
/// Reads numbers and durations as people type them. The platform's parsers depend on the
/// culture and differ in the last bit, which would split a network over equal settings.
/// </summary>
public static class Literal
{
    private static readonly string[] Units = "ms s sec m min h d w mo y".Split(' ');
    private static readonly double[] UnitMs = [1, 1e3, 1e3, 6e4, 6e4, 36e5, 864e5, 6048e5, 2592e6, 31536e6];

    /// <summary>
    /// A decimal number with a point or a comma, and perhaps an exponent. NaN if it is not one,
    /// or if the comma could mark thousands, as in 1,000.
    /// </summary>
    public static double Number(string text)
    {
        char[] chars = (text.ToLower() + "$").ToCharArray();
        int start = chars[0] is '-' or '+' ? 1 : 0;
        int at = start;
        int mark = -1;
        double digits = 0;
        for (; IsDigit(chars[at]) || (mark < 0 && chars[at] is '.' or ','); at++)
        {
            if (IsDigit(chars[at]))
            {
                digits = (digits * 10) + (chars[at] - '0');
            }
            else
            {
                mark = at;
            }
        }

        int decimals = mark < 0 ? 0 : at - mark - 1;
        bool valid = at - start > (mark < 0 ? 0 : 1) && at < 40
            && !(decimals == 3 && chars[mark] == ',' && mark - start is >= 1 and <= 3 && chars[start] != '0');
        int exponent = 0;
        if (chars[at] == 'e')
        {
            bool negative = chars[++at] == '-';
            at += negative || chars[at] == '+' ? 1 : 0;
            valid &= IsDigit(chars[at]);
            for (; IsDigit(chars[at]) && exponent < 10; at++)
            {
                exponent = (exponent * 10) + (chars[at] - '0');
            }

            exponent = negative ? -exponent : exponent;
        }

        return valid && at == chars.Length - 1 ? Scale(chars[0] == '-' ? 0 - digits : digits, exponent - decimals) : double.NaN;
    }

    /// <summary>Milliseconds in a duration such as 500ms, 4s, 10min, 24h or 30d. A bare number is seconds.</summary>
    public static double DurationMs(string text)
    {
        text = text.ToLower();
        for (int i = 0; i < Units.Length; i++)
        {
            int length = text.Length - Units[i].Length;
            double count = length > 0 && text.Substring(length) == Units[i] ? Number(text.Substring(0, length).Trim()) : double.NaN;
            if (!double.IsNaN(count))
            {
                return count * UnitMs[i];
            }
        }

        return Number(text) * 1e3;
    }

    private static bool IsDigit(char c) => c is >= '0' and <= '9';

    private static double Scale(double digits, int exponent)
    {
        double power = 1;
        for (int n = exponent < 0 ? -exponent : exponent; n > 0; n--)
        {
            power *= 10;
        }

        return exponent < 0 ? digits / power : digits * power;
    }
}
