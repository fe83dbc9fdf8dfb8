using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Cli.Commands.Theory;

/// <summary>
/// Values in nested sections, each with a key for JSON and a label for people, so that the two outputs cannot drift
/// apart.
/// </summary>
internal sealed class Sheet
{
    private readonly List<(string Key, string Label, object Value)> entries = [];

    /// <summary>A null value is left out.</summary>
    public Sheet Add(string key, string label, object? value)
    {
        if (value is not null)
        {
            entries.Add((key, label, value));
        }

        return this;
    }

    public Sheet Section(string key, string title)
    {
        var section = new Sheet();
        Add(key, title, section);
        return section;
    }

    public Dictionary<string, object> ToJson()
    {
        Dictionary<string, object> json = [];
        foreach ((string key, _, object value) in entries)
        {
            json[key] = value switch
            {
                Sheet section => section.ToJson(),
                Bounds bounds => new[] { bounds.Lower, bounds.Upper },
                Measured measured => measured.Mean,
                _ => value,
            };
            if (value is Measured { Mean: var mean, Margin95: var margin })
            {
                json[$"{key}Ci95"] = new[] { mean - margin, mean + margin };
            }
        }

        return json;
    }

    public IEnumerable<string[]> Rows(string indent = "") => entries.SelectMany(entry =>
        entry.Value is Sheet section
            ? section.Rows(indent + "  ").Prepend([indent + entry.Label, ""])
            : [[indent + entry.Label, Text(entry.Value)]]);

    private static string Text(object value) => value switch
    {
        double.NaN => "does not apply",
        double number => $"{number:G6}",
        Bounds bounds when double.Abs(bounds.Upper - bounds.Lower) < 1e-12 => Text(bounds.Upper),
        Bounds bounds => $"{bounds.Lower:G6} to {bounds.Upper:G6}",
        Measured measured => $"{measured.Mean:G5} ± {measured.Margin95:G4}",
        _ => $"{value}",
    };
}
