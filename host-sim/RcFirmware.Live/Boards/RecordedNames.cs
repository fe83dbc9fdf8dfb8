using RcFirmware.Desktop.Messages;

namespace RcFirmware.Live.Boards;

/// <summary>
/// Finds a bridged sensor in a calibration that was made on Home Assistant's history, where the
/// <c>Living Room</c> of the broker is <c>sensor.living_room_temperature</c>.
/// </summary>
internal static class RecordedNames
{
    /// <param name="quantities">The words for what is measured, the most wanted first. There may be none.</param>
    /// <returns>Null unless one name fits better than all others.</returns>
    public static string? Find(string sensor, IEnumerable<string> recorded, IReadOnlyList<string> quantities)
    {
        string[] words = NameWords.Unaccented(sensor);
        IGrouping<int?, string>? best = recorded
            .GroupBy(name => Distance(words, WordsOf(name), quantities))
            .Where(group => group.Key is not null)
            .MinBy(group => group.Key);
        if (best is not null)
        {
            return best.Count() == 1 ? best.First() : null;
        }

        // A capture's names lack the levels that all its topics share.
        return recorded.Where(name => sensor.EndsWith($"/{name}", StringComparison.Ordinal)).MaxBy(name => name.Length);
    }

    private static string[] WordsOf(string entity) =>
        NameWords.Unaccented(entity.Split('.', 2) is ["sensor", var name] ? name : entity);

    private static int? Distance(string[] sensor, string[] recorded, IReadOnlyList<string> quantities)
    {
        if (sensor.Length == 0 || !recorded.AsSpan().StartsWith(sensor))
        {
            return null;
        }

        List<string> wanted = [.. quantities];
        return recorded[sensor.Length..] switch
        {
            [] => 0,
            [var measure] when wanted.Contains(measure) => 1 + wanted.IndexOf(measure),
            [var chip] when IsChip(chip) || wanted.Count == 0 => 1 + wanted.Count,
            [var chip, var measure] when IsChip(chip) && wanted.Contains(measure) =>
                2 + wanted.Count + wanted.IndexOf(measure),
            _ => null,
        };
    }

    // Tasmota names an entity after its chip too, as in sensor.hall_bme280_temperature.
    private static bool IsChip(string word) => char.IsAsciiLetter(word[0]) && word.Any(char.IsAsciiDigit);
}
