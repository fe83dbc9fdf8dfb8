namespace RcFirmware.Desktop.Messages;

/// <summary>One sensor's share of a message.</summary>
internal sealed record Report(Identity Identity, IReadOnlyList<Measurement> Measurements)
{
    public string Part => Measurements[0].Part;
}

/// <summary>Knows which sensor a report is from, as sensors are renamed, renumbered, replaced and relayed.</summary>
/// <param name="ended">Hears of a sensor that is no more, and why.</param>
internal sealed class SensorRegistry(
    ReaderOptions options, SensorNames names, Notes notes, Action<string> tell, Action<HeardSensor, string> ended)
{
    private const int MostAliases = 10_000;

    private readonly Dictionary<string, HeardSensor> _byKey = [];
    private readonly Dictionary<string, HeardSensor> _byOrigin = [];
    private readonly Dictionary<string, HeardSensor> _byAddress = [];
    private readonly Dictionary<(string Field, string Value), HeardSensor> _byHardware = [];
    private readonly Dictionary<HeardSensor, (string Origin, string Key)> _probes = [];
    private readonly Dictionary<string, TopicSenders> _senders = [];

    public IEnumerable<string> SharedTopics => _senders.Where(entry => entry.Value.IsShared).Select(entry => entry.Key);

    /// <summary>The sensors of one message's reports. A report that is left out has none.</summary>
    public List<(HeardSensor Sensor, Report Report)> Find(Device device, Report[] reports, string topic)
    {
        Field[] fields = [.. reports.SelectMany(report => report.Measurements).Select(each => each.Field)];
        var place = new Place(device, topic, reports, HasLikeParts: fields.Distinct().Count() < fields.Length);
        List<(HeardSensor, Report)> found = [];

        // Those that had a name before come first, so that a newcomer does not take it.
        foreach (Report report in reports.OrderByDescending(each => names.Lasting.ContainsKey(each.Identity.Key)))
        {
            if (Find(report, place) is { } sensor)
            {
                NoteAliases(sensor, report.Identity, topic);
                found.Add((sensor, report));
            }
        }

        return found;
    }

    /// <summary>The device's probes that one of its messages lacks.</summary>
    public IEnumerable<HeardSensor> ProbesMissingFrom(Device device, Report[] reports) =>
        from probe in _probes
        where probe.Value.Origin == device.Origin && !reports.Any(report => report.Identity.Key == probe.Value.Key)
        select probe.Key;

    /// <summary>Ends a device's sensors if the message is empty, which clears its topic.</summary>
    /// <param name="onlyEmpty">The topic is that of one quantity, so a sensor that has another goes on.</param>
    public void Clear(SensorMessage message, Device device, bool onlyEmpty)
    {
        if (message.Payload.Length > 0)
        {
            return;
        }

        HeardSensor[] owners =
        [
            .. _byKey.Where(entry => entry.Key.StartsWith($"{device.Origin}\n", StringComparison.Ordinal))
                .Select(entry => entry.Value)
                .Where(sensor => !onlyEmpty || sensor.Values.Count == 0)
                .Distinct(),
        ];
        _senders.Remove(message.Topic);
        string cause = $"{message.Topic} was cleared, as when a sensor is renamed or removed";
        Array.ForEach(owners, sensor => End(sensor, cause));
    }

    private static void Forget<TKey>(Dictionary<TKey, HeardSensor> known, HeardSensor sensor)
        where TKey : notnull =>
        known.Where(entry => entry.Value == sensor).ToList().ForEach(entry => known.Remove(entry.Key));

    private static bool HasNumber(Report report) => report.Measurements.Any(each => !double.IsNaN(each.Number));

    private HeardSensor? Find(Report report, Place place) => report.Identity.Kind switch
    {
        IdentityKind.Position => ByPosition(report, place, formerName: place.Device.FormerName),
        IdentityKind.Probe => ByProbe(report, place),
        IdentityKind.Sender => BySender(report, place),
        _ => ByKey(report, report.Identity, place),
    };

    private HeardSensor? ByKey(Report report, Identity identity, Place place) =>
        _byKey.GetValueOrDefault(identity.Key)
        ?? (HasNumber(report) ? Add(identity, identity.Names, identity.FormerName, place) : null);

    // A device is one sensor for as long as no two of its parts measure the same thing.
    private HeardSensor? ByPosition(Report report, Place place, string? formerName)
    {
        var position = Identity.ByPosition(place.Device, report.Part);
        return _byKey.GetValueOrDefault(position.Key)
            ?? (HasNumber(report) ? AddAtPosition(report, position, place, formerName) : null);
    }

    private HeardSensor? AddAtPosition(Report report, Identity identity, Place place, string? formerName)
    {
        Device device = place.Device;
        HeardSensor? whole = _byOrigin.GetValueOrDefault(device.Origin);
        bool isTaken = whole is not null && report.Measurements.Any(each => whole.Reports.ContainsKey(each.Field));
        bool isNumbered = report.Part != report.Measurements[0].Group && report.Measurements[0].Field.Keys.Count > 1;
        if (place.HasLikeParts || isTaken || isNumbered)
        {
            string name = $"{device.Name}/{report.Part}".TrimEnd('/');
            return Add(identity, [name, .. identity.Names, $"{device.Origin}/{report.Part}"], formerName: null, place);
        }

        whole ??= Add(identity, [device.Name, device.Origin], formerName, place);
        return whole is null ? null : _byKey[identity.Key] = _byOrigin[device.Origin] = whole;
    }

    // A probe is named after the position in which it was first seen, and keeps that name wherever it moves.
    private HeardSensor? ByProbe(Report report, Place place)
    {
        Identity identity = report.Identity;
        if (_byKey.TryGetValue(identity.Key, out HeardSensor? sensor) || !HasNumber(report))
        {
            return sensor;
        }

        string position = Identity.ByPosition(place.Device, report.Part).Key;
        sensor = _byKey.GetValueOrDefault(position);
        if (sensor is not null && ProbesMissingFrom(place.Device, place.Reports).Contains(sensor))
        {
            _byKey.Remove(_probes[sensor].Key);
            _byKey[identity.Key] = sensor;
            names.Remember(identity.Key, sensor.Name);
            TakeOver(sensor);
        }
        else if ((sensor = AddAtPosition(report, identity, place, formerName: null)) is not null)
        {
            _byKey.TryAdd(position, sensor);
        }

        if (sensor is not null)
        {
            _probes[sensor] = (place.Device.Origin, identity.Key);
        }

        return sensor;
    }

    private HeardSensor? BySender(Report report, Place place)
    {
        Identity identity = report.Identity;
        if (!_senders.TryGetValue(place.Topic, out TopicSenders? senders))
        {
            senders = new TopicSenders(options.SharedTopics.Contains(place.Topic));
            _ = _senders.Count < MostAliases && _senders.TryAdd(place.Topic, senders);
        }

        SenderChange change = senders.Take(identity.Key, identity.MayBeACount);
        HeardSensor? alone = _byKey.GetValueOrDefault(Identity.ByPosition(place.Device, report.Part).Key);
        if (alone is not null && change == SenderChange.Replaced)
        {
            TakeOver(alone);
        }
        else if (alone is not null && change == SenderChange.FoundShared)
        {
            End(alone, $"several sensors take turns on {place.Topic}, and each gets a node of its own");
        }

        return senders.IsShared
            ? ByKey(report, identity with { Key = $"shared\n{place.Topic}\n{identity.Key}" }, place)
            : ByPosition(report, place, formerName: place.Device.FormerName ?? identity.Names[0]);
    }

    private HeardSensor? Add(Identity identity, IEnumerable<string> choices, string? formerName, Place place) =>
        names.Add(identity, choices, formerName, place.Topic) is { } sensor ? _byKey[identity.Key] = sensor : null;

    private void NoteAliases(HeardSensor sensor, Identity identity, string topic)
    {
        if (identity.Address is { } address && _byAddress.GetValueOrDefault(address) != sensor)
        {
            Forget(_byAddress, sensor);
            if (_byAddress.GetValueOrDefault(address) is { } earlier)
            {
                End(earlier, $"it is now called {sensor.Name}");
            }

            _byAddress[address] = sensor;
        }

        if (identity.Hardware is { } id && _byHardware.Count < MostAliases && !_byHardware.TryAdd(id, sensor)
            && _byHardware[id] is var twin && twin != sensor)
        {
            notes.Add(topic, "twin", $"{twin.Name} and {sensor.Name} have the same {id.Field}, so one sensor may "
                + $"count twice. To make it one node, give --node-field {id.Field}.");
        }
    }

    private void TakeOver(HeardSensor sensor)
    {
        sensor.StartsAfresh = true;
        tell($"Another sensor has taken over the name {sensor.Name}, so its baseline starts afresh.");
    }

    private void End(HeardSensor sensor, string cause)
    {
        Forget(_byKey, sensor);
        Forget(_byOrigin, sensor);
        Forget(_byAddress, sensor);
        Forget(_byHardware, sensor);
        _probes.Remove(sensor);
        names.Remove(sensor);
        ended(sensor, cause);
    }

    /// <summary>The message that a report came in.</summary>
    /// <param name="HasLikeParts">Two of its reports measure the same thing.</param>
    private sealed record Place(Device Device, string Topic, Report[] Reports, bool HasLikeParts);
}
