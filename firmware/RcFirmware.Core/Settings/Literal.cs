namespace RcFirmware.Core.Settings;

/// <summary>
/// Reads numbers and durations as people type them. The platform's parsers depend on the
/// culture and differ in the last bit, which would split a network over equal settings.
/// </summary>
public static class Literal
{
    // Longer than any number that is meant, and short enough that its digits cannot overflow.
    private const int MostLetters = 40;

    /// <summary>
    /// A decimal number with a point or a comma, and perhaps an exponent. NaN if it is not one,
    /// or if the comma could mark thousands, as in 1,000.
    /// </summary>
    public static double Number(string text)
    {
        // The $ ends every loop without a test of the length.
        char[] chars = (text.ToLower() + "$").ToCharArray();
        int start = chars[0] is '-' or '+' ? 1 : 0;
        int mark = SkipDigits(chars, start);
        bool hasMark = chars[mark] is '.' or ',';
        int end = hasMark ? SkipDigits(chars, mark + 1) : mark;
        int wholes = mark - start;
        int decimals = hasMark ? end - mark - 1 : 0;
        bool couldBeThousands = chars[mark] == ',' && decimals == 3 && wholes is >= 1 and <= 3 && chars[start] != '0';
        double exponent = Exponent(chars, end);
        if (wholes + decimals == 0 || end >= MostLetters || couldBeThousands || double.IsNaN(exponent))
        {
            return double.NaN;
        }

        double digits = Digits(chars, start, end);
        return Scale(chars[0] == '-' ? 0 - digits : digits, (int)exponent - decimals);
    }

    /// <summary>Milliseconds in a duration such as 500ms, 4s, 10min, 24h or 30d. A bare number is seconds.</summary>
    public static double DurationMs(string text)
    {
        char[] chars = text.ToLower().ToCharArray();
        int unitAt = chars.Length;
        while (unitAt > 0 && chars[unitAt - 1] is >= 'a' and <= 'z')
        {
            unitAt--;
        }

        if (unitAt == 0 || unitAt == chars.Length)
        {
            return Number(text) * 1e3;
        }

        return Number(new string(chars, 0, unitAt).Trim()) * UnitMs(new string(chars, unitAt, chars.Length - unitAt));
    }

    private static double UnitMs(string unit) => unit switch
    {
        "ms" => 1,
        "s" or "sec" => 1e3,
        "m" or "min" => 6e4,
        "h" => 36e5,
        "d" => 864e5,
        "w" => 6048e5,
        "mo" => 2592e6,
        "y" => 31536e6,
        _ => double.NaN,
    };

    // What follows the digits: nothing, or an exponent below 100. NaN for anything else.
    private static double Exponent(char[] chars, int at)
    {
        int last = chars.Length - 1;
        if (chars[at] != 'e')
        {
            return at == last ? 0 : double.NaN;
        }

        int start = chars[at + 1] is '-' or '+' ? at + 2 : at + 1;
        double size = Digits(chars, start, last);
        if (start == last || SkipDigits(chars, start) != last || size >= 100)
        {
            return double.NaN;
        }

        return chars[at + 1] == '-' ? -size : size;
    }

    private static int SkipDigits(char[] chars, int at)
    {
        while (IsDigit(chars[at]))
        {
            at++;
        }

        return at;
    }

    // The whole number that the digits spell, with any mark among them left out.
    private static double Digits(char[] chars, int start, int end)
    {
        double digits = 0;
        for (int at = start; at < end; at++)
        {
            if (IsDigit(chars[at]))
            {
                digits = (digits * 10) + (chars[at] - '0');
            }
        }

        return digits;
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
