namespace RcFirmware.Core.Settings;

/// <summary>Parses one line of a settings file. No message repeats a value, which may be a secret.</summary>
internal sealed class SettingLine(string text, string place)
{
    private readonly char[] _chars = (text + "\n").ToCharArray();
    private int _at;

    /// <summary>The line's setting, or null if it is blank or a comment.</summary>
    public Setting? Parse()
    {
        string key = Field('.', '=');
        string? node = Skip('.') ? Field('=', '=') : null;
        if (!Skip('='))
        {
            return key.Length == 0 && node is null ? null : throw Error("expected 'key = value'");
        }

        string value = Field('\n', '\n');
        return new Setting(SettingKeys.Resolve(key, place), node, value, place);
    }

    private static bool IsBlank(char c) => c is ' ' or '\t' or '\r' or '\u00A0' or '\uFEFF';

    private bool Skip(char wanted)
    {
        bool found = _chars[_at] == wanted;
        _at += found ? 1 : 0;
        return found;
    }

    private void SkipBlanks()
    {
        while (IsBlank(_chars[_at]))
        {
            _at++;
        }
    }

    // A # inside a word is part of it, so that a password may hold one.
    private bool AtEnd(char stop, char otherStop)
    {
        char c = _chars[_at];
        return c == stop || c == otherStop || c == '\n' || (c == '#' && (_at == 0 || IsBlank(_chars[_at - 1])));
    }

    private string Field(char stop, char otherStop)
    {
        SkipBlanks();
        char[] field = new char[_chars.Length];
        int length = 0;
        if (Skip('"'))
        {
            // A doubled quote stands for one.
            while (!Skip('"') || _chars[_at] == '"')
            {
                field[length++] = _chars[_at] != '\n' ? _chars[_at++] : throw Error("a closing quote is missing");
            }

            SkipBlanks();
            if (!AtEnd(stop, otherStop))
            {
                throw Error("text follows a closing quote");
            }
        }
        else
        {
            for (int taken = 0; !AtEnd(stop, otherStop); _at++)
            {
                field[taken++] = _chars[_at];
                length = IsBlank(_chars[_at]) ? length : taken;
            }
        }

        return length == 0 ? "" : new string(field, 0, length);
    }

    private InputException Error(string cause) => new(place + ": " + cause + ".");
}
