using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;

namespace RcFirmware.Live.Sensors;

/// <summary>
/// One slot's readings on a line of text: numbers in the order of the quantities, or a JSON object that names them.
/// </summary>
/// <param name="scales">What each quantity's number is multiplied by, if not by 1.</param>
internal sealed class ReadingLine(
    IReadOnlyList<Quantity> quantities, IReadOnlyDictionary<Quantity, double>? scales = null)
{
    // Keeps a source with no line breaks from filling memory.
    private const int MaxLength = 4096;

    public Quantity First => quantities[0];

    /// <summary>
    /// The next line's readings by <see cref="Quantity"/>, with NaN where it holds none. Null at the end.
    /// </summary>
    public double[]? Next(TextReader reader)
    {
        if (NextLine(reader) is not { } line)
        {
            return null;
        }

        double[] readings = ByQuantity.Blank();
        foreach ((Quantity quantity, double number) in line.StartsWith('{') ? FromJson(line) : FromNumbers(line))
        {
            readings[(int)quantity] = number * (scales?.GetValueOrDefault(quantity, 1) ?? 1);
        }

        return readings;
    }

    private static string? NextLine(TextReader reader)
    {
        Span<char> line = stackalloc char[MaxLength];
        int length = 0;
        int next = reader.Read();
        if (next < 0)
        {
            return null;
        }

        while (next is >= 0 and not '\n' && length < MaxLength)
        {
            line[length++] = (char)next;
            next = reader.Read();
        }

        return line[..length].Trim().ToString();
    }

    private static IEnumerable<(Quantity, double)> FromJson(string line) => JsonPayload.Parse(line) is { } payload
        ? Field.Standard.SelectMany(field => payload.Of(field).Take(1))
            .Select(each => (each.Field.Quantity, each.Value))
        : [];

    // A line with too few or too many is no reading, since it cannot be told which is which.
    private IEnumerable<(Quantity, double)> FromNumbers(string line)
    {
        string[] cells = line.Split([' ', '\t', ';'], StringSplitOptions.RemoveEmptyEntries);

        // A comma parts numbers only where nothing else does, and a lone number is not expected.
        if (cells.Length == 1 && quantities.Count > 1)
        {
            cells = line.Split(',');
        }

        return cells.Length == quantities.Count
            ? quantities.Zip(cells.Select(cell => Literal.Number(cell.TrimEnd(','))))
            : [];
    }
}
