namespace RcFirmware.Desktop.Messages;

/// <summary>Something that was heard and not used, or used with a doubt, and what to do about it.</summary>
/// <param name="IsMinor">Nothing suggests that it is a sensor of what is asked for. It may be a lamp.</param>
public sealed record Note(string Topic, string Text, bool IsMinor = false)
{
    /// <summary>As a flag's value must be typed in a shell.</summary>
    internal static string Quoted(string value) =>
        value.All(letter => char.IsLetterOrDigit(letter) || "_-+=.,:/".Contains(letter))
            ? value
            : $"'{value.Replace("'", @"'\''")}'";
}

/// <summary>The notes that stand. Each is told once, and their number is bounded, since topics are not.</summary>
internal sealed class Notes(Action<string> tell)
{
    private const int MostOfAKind = 100;
    private const int LongestText = 600;

    private readonly OrderedDictionary<(string Topic, string Subject), Note> _notes = [];
    private readonly HashSet<string> _told = [];
    private int _minorCount;

    public IReadOnlyList<Note> All => _notes.Values;

    /// <param name="subject">With the topic, it tells one note from another.</param>
    public void Add(string topic, string subject, string text, bool isMinor = false) =>
        Add((topic, subject), new Note(topic, text, isMinor));

    /// <summary>A minor note that would be the same for every device, so only the first is kept.</summary>
    public void AddForAll(string topic, string subject, string text) =>
        Add(("", subject), new Note(topic, text, IsMinor: true));

    public void Withdraw(string topic, string subject)
    {
        if (_notes.Remove((topic, subject), out Note? note) && note.IsMinor)
        {
            _minorCount--;
        }
    }

    private void Add((string, string) key, Note note)
    {
        if ((note.IsMinor ? _minorCount : _notes.Count - _minorCount) >= MostOfAKind && !_notes.ContainsKey(key))
        {
            key = ("", "");
            note = new Note("", "More topics were left out than can be listed. A narrower --topic lists fewer.");
        }

        note = note.Text.Length > LongestText ? note with { Text = note.Text[..LongestText] + "…" } : note;
        if (!_notes.TryAdd(key, note))
        {
            return;
        }

        _minorCount += note.IsMinor ? 1 : 0;
        if (_told.Count > 10 * MostOfAKind)
        {
            _told.Clear();
        }

        if (_told.Add(note.Text))
        {
            tell(note.Text);
        }
    }
}
