using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Messages;

/// <summary>Writes the notes on what a message held that was not read, with the flag that reads it.</summary>
internal sealed class UnreadNotes(IReadOnlyList<Field> fields, Notes notes)
{
    private const string Unread = "unread";
    private const int KeysListed = 12;
    private const int MostKeys = 100;
    private const int LongestQuote = 40;

    private readonly List<string> _keys = [];

    /// <summary>The names of numbers that no field asks for.</summary>
    public IReadOnlyList<string> Keys => _keys;

    /// <summary>The topic has given a reading after all.</summary>
    public void Withdraw(string topic) => notes.Withdraw(topic, Unread);

    public void NotJson(string topic) =>
        notes.Add(topic, Unread, $"{topic} is left out: it sent something that is not a whole JSON object.");

    public void NoNumber(string topic, string payload)
    {
        string quote = payload.Length > LongestQuote ? payload[..LongestQuote] + "…" : payload;
        notes.Add(topic, Unread, $"{topic} is left out: '{quote}' is no reading.", isMinor: true);
    }

    /// <summary>A lone number whose topic names no field.</summary>
    /// <param name="unit">As stated, if it is.</param>
    public void Unnamed(string topic, string level, Unit? unit)
    {
        NoteKey(level);
        MeasureName? name = MeasureName.Of(level);

        // Batteries and much else are in %.
        if ((name?.Quantity ?? (unit?.Symbol == "%" ? null : unit?.Quantity)) is not { } quantity)
        {
            string asked = string.Join(" or ", fields.Select(field => field.Name));
            notes.AddForAll(topic, level, $"{topic} is left out, as is every other '{level}': it names no {asked}. "
                + $"To read it instead, give --field {Note.Quoted(level)}.");
        }
        else if (!IsAsked(quantity) && name is { IsReading: true })
        {
            OtherQuantity(topic, quantity, level);
        }
        else
        {
            string cause = name is { IsReading: false } ? ", as a setting or the device's own value" : "";
            string text = $"{topic} is left out{cause}. To read it, give {Field.FlagWith(fields, quantity, level)}.";
            notes.Add(topic, Unread, text, isMinor: !IsAsked(quantity));
        }
    }

    /// <summary>Looks through a JSON message for what was not read.</summary>
    /// <param name="isKnown">A sensor has been heard on the topic.</param>
    public void Review(string topic, JsonPayload payload, IReadOnlyList<Measurement> read, bool isKnown)
    {
        bool WasRead(Leaf leaf) => read.Any(each => each.Key == leaf.Name && each.Group == leaf.Group);
        Leaf[] unread = [.. payload.Numbers.Where(leaf => !WasRead(leaf))];
        Array.ForEach(unread, leaf => NoteKey(leaf.Name));
        bool advised = false;
        foreach (Quantity quantity in Field.Standard.Select(field => field.Quantity))
        {
            Leaf[] same = [.. unread.Where(leaf => MeasureName.Of(leaf.Name)?.Quantity == quantity)];
            advised |= Mention(topic, quantity, same, isRead: read.Any(each => each.Field.Quantity == quantity));
        }

        if (read.Count == 0 && !isKnown && !advised)
        {
            NothingRead(topic, payload, unread);
        }
    }

    private void NothingRead(string topic, JsonPayload payload, Leaf[] unread)
    {
        if (payload.Listed.FirstOrDefault(leaf => MeasureName.Of(leaf.Name) is { IsReading: true }) is { } listed)
        {
            notes.Add(topic, Unread, $"{topic} is left out: its {listed.Name} is in a list, whose order may change. "
                + "Publish each sensor on a topic or under a key of its own.");
            return;
        }

        // What mentions a quantity comes first.
        IEnumerable<Leaf> likeliest = unread.OrderBy(leaf => MeasureName.Of(leaf.Name) is null).Take(KeysListed);
        string has = unread.Length == 0
            ? ""
            : $" It has: {string.Join(", ", likeliest.Select(leaf => leaf.Path))}.";
        string way = unread.Length > 0 && fields[0].Quantity != Quantity.Other
            ? $" To read one, give {Field.FlagWith(fields, fields[0].Quantity, "KEY")}."
            : "";
        notes.Add(topic, Unread, $"{topic} has no number that --field asks for.{has}{way}", isMinor: true);
    }

    // Says whether it made a note about the topic.
    private bool Mention(string topic, Quantity quantity, Leaf[] leaves, bool isRead)
    {
        Leaf[] readings = Array.FindAll(leaves, leaf => MeasureName.Of(leaf.Name)!.IsReading);
        Leaf[] plain = Array.FindAll(readings, leaf => MeasureName.Of(leaf.Name)!.Qualifiers is []);
        if (!IsAsked(quantity))
        {
            Array.ForEach([.. plain.Take(1)], leaf => OtherQuantity(topic, quantity, leaf.Name));
            return false;
        }

        // Beside a key that is read, another plain one is the same number in another unit.
        // A device's own chip is read only by its whole path.
        string[] keys =
        [
            .. (isRead ? readings.Except(plain) : readings)
                .Select(leaf => JsonPayload.IsOwnChip(leaf) ? leaf.Path : leaf.Name)
                .Distinct(),
        ];
        if (keys.Length > 0)
        {
            string flag = Field.FlagWith(fields, quantity, string.Join('+', keys));
            string text = $"Left out of {topic}: {string.Join(", ", keys)}. To read that, give {flag}.";
            notes.Add(topic, $"{quantity}", text, isMinor: Array.TrueForAll(readings, JsonPayload.IsOwnChip));
        }

        return keys.Length > 0;
    }

    private void OtherQuantity(string topic, Quantity quantity, string key)
    {
        string name = Quantities.NameOf(quantity);
        string under = NameWords.Key(key) == name ? "" : $" ({key})";
        notes.AddForAll(topic, name, $"{topic} has {name}{under}, which is left out for every sensor. "
            + $"To read it, give {Field.FlagWith(fields, quantity, name)}.");
    }

    private bool IsAsked(Quantity quantity) => fields.Any(field => field.Quantity == quantity);

    private void NoteKey(string key)
    {
        if (_keys.Count < MostKeys && !_keys.Contains(key))
        {
            _keys.Add(key);
        }
    }
}
