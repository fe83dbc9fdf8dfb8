namespace RcFirmware.Recordings.Cells;

/// <summary>
/// A time that has been read. Most rows differ from the one above only in their minute and second, and are read
/// several times faster by that difference.
/// </summary>
/// <param name="Places">Of the minute's two digits in the text, and of the second's; -1 if it has none.</param>
internal sealed record KnownHour(string Text, (int Minute, int Second) Places, DateTime Local, string Zone)
{
    /// <summary>Null unless the text differs in those digits alone.</summary>
    public DateTime? Read(string text)
    {
        (int minute, int second) = Places;
        int last = Math.Max(minute, second);
        if (minute < 0 || text.Length != Text.Length || !Agrees(text, ..minute) || !Agrees(text, (last + 2)..))
        {
            return null;
        }

        if (second < 0)
        {
            return Local + (TimeSpan.FromMinutes(1) * Moved(text, minute));
        }

        return Agrees(text, (minute + 2)..second)
            ? Local + (TimeSpan.FromSeconds(1) * ((60 * Moved(text, minute)) + Moved(text, second)))
            : null;
    }

    private static int? Sixtieths(string text, int place) =>
        text.AsSpan(place) is [>= '0' and <= '5' and var tens, >= '0' and <= '9' and var ones, ..]
            ? (10 * (tens - '0')) + (ones - '0')
            : null;

    private int? Moved(string text, int place) => Sixtieths(text, place) - Sixtieths(Text, place);

    private bool Agrees(string text, Range part) => text.AsSpan(part).SequenceEqual(Text.AsSpan(part));
}
