namespace RcFirmware.Core.Settings;

/// <summary>One <c>key = value</c>, or <c>key.node = value</c> for one node alone.</summary>
public sealed class Setting(string key, string? node, string value, string place)
{
    public readonly string Key = key;
    public readonly string? Node = node;
    public readonly string Value = value;

    /// <summary>Where it was written, for messages: a file and line, or a flag.</summary>
    public readonly string Place = place;

    public bool IsFlag => Place == "--" + Key;
}
