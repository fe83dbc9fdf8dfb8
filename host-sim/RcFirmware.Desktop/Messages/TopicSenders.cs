namespace RcFirmware.Desktop.Messages;

/// <summary>What an id in a message shows about the topic that it came on.</summary>
internal enum SenderChange
{
    None,

    /// <summary>Another sensor has taken the place of the one that reported there.</summary>
    Replaced,

    /// <summary>An earlier one is back, so they take turns.</summary>
    FoundShared,
}

/// <summary>Follows the ids on one topic. One that is new every time only numbers the messages.</summary>
internal sealed class TopicSenders(bool isShared)
{
    private const int MostIds = 256;

    // A count starts again in the end, and would then look like so many sensors.
    private const int MostIdsOfACount = 64;

    private readonly HashSet<string> _seen = [];
    private string? _current;
    private bool _hasRepeated;

    public bool IsShared { get; private set; } = isShared;

    public SenderChange Take(string id, bool mayBeACount)
    {
        if (mayBeACount && _seen.Count > MostIdsOfACount)
        {
            return SenderChange.None;
        }

        if (IsShared || id == _current)
        {
            _hasRepeated = true;
            return SenderChange.None;
        }

        IsShared = _seen.Contains(id);
        _ = _seen.Count < MostIds && _seen.Add(id);
        SenderChange change = _hasRepeated ? SenderChange.Replaced : SenderChange.None;
        (_current, _hasRepeated) = (id, false);
        return IsShared ? SenderChange.FoundShared : change;
    }
}
