using System.Text.Json;
using RcFirmware.Core;
using RcFirmware.Desktop.Files;

namespace RcFirmware.Live.Bridge;

/// <summary>Keeps which probe has which name, so that a restart does not number them afresh.</summary>
/// <param name="warn">Hears why the file could not be used. The bridge works without it.</param>
internal sealed class SensorNameFile(string stateFolder, string network, Action<string> warn)
{
    public const string Pattern = "sensor-names-*.json";

    private const int Format = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    private readonly string _path = Path.Combine(stateFolder, Pattern.Replace("*", Uri.EscapeDataString(network)));
    private Dictionary<string, string> _saved = [];

    public IReadOnlyDictionary<string, string> Load()
    {
        try
        {
            Contents? saved =
                File.Exists(_path) ? JsonSerializer.Deserialize<Contents>(File.ReadAllBytes(_path), Json) : null;
            _saved = saved is { Format: Format, Names: { } names } && !names.ContainsValue(null!) ? names : [];
        }
        catch (Exception error) when (error is JsonException or IOException or UnauthorizedAccessException)
        {
            warn($"Probes are named afresh, since {_path} cannot be read: {error.Message}");
        }

        return _saved;
    }

    /// <summary>Writes only if the names have changed.</summary>
    public void Save(IReadOnlyDictionary<string, string> names)
    {
        if (names.Count == _saved.Count && names.All(entry => _saved.GetValueOrDefault(entry.Key) == entry.Value))
        {
            return;
        }

        _saved = new(names);
        try
        {
            string text = JsonSerializer.Serialize(new Contents(Format, _saved), Json);
            SafeWriter.Write([new OutputFile(_path, text) { KeepsCopy = false }]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            warn($"Probes may change names at the next start, since {_path} cannot be written: {error.Message}");
        }
    }

    private sealed record Contents(int Format, Dictionary<string, string>? Names);
}
