using System.IO.Enumeration;
using System.Text;

namespace RcFirmware.Desktop.Messages;

/// <summary>Gives each new sensor a name that no other has.</summary>
internal sealed class SensorNames(ReaderOptions options, Notes notes)
{
    private const int LongestName = 100;
    private const int MostRemembered = 10_000;

    private readonly List<HeardSensor> _sensors = [];
    private readonly HashSet<string> _givenUp = [];
    private readonly Dictionary<string, string> _lasting = new(options.LastingNames);

    // The settings' own spelling is kept, whichever way it encodes an accent.
    private readonly Dictionary<string, string> _known =
        options.KnownNames.DistinctBy(Accents.Compose).ToDictionary(Accents.Compose);

    /// <summary>In the order in which they first gave a reading.</summary>
    public IReadOnlyList<HeardSensor> Sensors => _sensors;

    /// <summary>By identity, the names that depend on what was heard first.</summary>
    public IReadOnlyDictionary<string, string> Lasting => _lasting;

    /// <summary>Null, with a note, if the sensor is left out.</summary>
    /// <param name="names">The best first.</param>
    /// <param name="formerName">Used instead if the settings know only that one.</param>
    public HeardSensor? Add(Identity identity, IEnumerable<string> names, string? formerName, string topic)
    {
        string[] choices = [.. names.Select(Tidy).Where(name => name.Length > 0)];
        string? former = formerName is null ? null : Tidy(formerName);
        bool keepsFormer = former is not null && IsKnown(former) && !choices.Take(1).Any(IsKnown)
            && !_lasting.ContainsValue(former);
        string?[] inOrder = [_lasting.GetValueOrDefault(identity.Key), keepsFormer ? former : null, .. choices];
        string? free = inOrder.FirstOrDefault(name => name is not null && _sensors.All(other => other.Name != name));
        string wanted = inOrder.FirstOrDefault(name => name is not null) ?? topic;
        if (new[] { wanted, free }.OfType<string>().FirstOrDefault(IsIgnored) is { } ignored)
        {
            notes.Add(topic, ignored, $"{ignored} is left out, as --ignore asks.", isMinor: true);
            return null;
        }

        if (free is null || _sensors.Count == options.MostSensors)
        {
            string cause = free is null ? "another sensor has its name" : $"the limit is {options.MostSensors} sensors";
            notes.Add(topic, wanted, $"{wanted} on {topic} is left out: {cause}.");
            return null;
        }

        if (identity.Kind == IdentityKind.Probe || (keepsFormer && free == former))
        {
            Remember(identity.Key, free);
        }

        _sensors.Add(new HeardSensor(free, topic) { StartsAfresh = _givenUp.Remove(free) });
        return _sensors[^1];
    }

    public void Remember(string key, string name)
    {
        _lasting.Where(entry => entry.Value == name).ToList().ForEach(entry => _lasting.Remove(entry.Key));
        _ = _lasting.Count < MostRemembered && _lasting.TryAdd(key, name);
    }

    /// <summary>Frees the sensor's name.</summary>
    public void Remove(HeardSensor sensor)
    {
        _sensors.Remove(sensor);
        _ = _givenUp.Count < MostRemembered && _givenUp.Add(sensor.Name);
    }

    private bool IsKnown(string name) => _known.ContainsKey(Accents.Compose(name));

    private bool IsIgnored(string name) => options.Ignored.Any(pattern =>
        FileSystemName.MatchesSimpleExpression(Accents.Compose(pattern), Accents.Compose(name)));

    private string Tidy(string name)
    {
        IEnumerable<Rune> letters = Accents.Compose(name).EnumerateRunes().Take(LongestName);
        string tidy = string.Concat(letters.Select(letter => Rune.IsControl(letter) ? new Rune('?') : letter)).Trim();
        return _known.GetValueOrDefault(tidy, tidy);
    }
}
