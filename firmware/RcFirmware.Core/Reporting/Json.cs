using System;
using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// Writes JSON as UTF-8 into one buffer, which it keeps from message to message. Joining strings would leave
/// the board's small heap in pieces. A name is ASCII, or null for an item of an array. One thread may use it.
/// </summary>
/// <remarks>A call costs the board as much as a letter, so room is checked once for each field.</remarks>
internal sealed class Json(int capacity)
{
    private const int GrowthBytes = 128;
    private const int MostDecimals = 24;

    // Beyond a field's name and text: its punctuation, the longest number, and the brackets that may close after it.
    private const int FieldRoom = 48;

    private byte[] _bytes = new byte[capacity];
    private int _length;
    private bool _needsComma;

    /// <summary>Drops whatever was written, and opens the outermost object.</summary>
    public void Begin()
    {
        _length = 0;
        _needsComma = false;
        OpenObject(null);
    }

    /// <summary>Closes the outermost object, and gives a copy of the message.</summary>
    public byte[] End()
    {
        CloseObject();
        byte[] message = new byte[_length];
        Array.Copy(_bytes, message, _length);
        return message;
    }

    public void OpenObject(string? name)
    {
        Name(name, 0);
        _bytes[_length++] = (byte)'{';
        _needsComma = false;
    }

    public void CloseObject()
    {
        _bytes[_length++] = (byte)'}';
        _needsComma = true;
    }

    public void OpenArray(string name)
    {
        Name(name, 0);
        _bytes[_length++] = (byte)'[';
        _needsComma = false;
    }

    public void CloseArray()
    {
        _bytes[_length++] = (byte)']';
        _needsComma = true;
    }

    public void Flag(string name, bool value)
    {
        Name(name, 0);
        Ascii(value ? "true" : "false");
    }

    /// <summary>
    /// One of the product's own words, which is ASCII and needs no escape. Null leaves the field out.
    /// </summary>
    public void Word(string name, string? word)
    {
        if (word is not null)
        {
            Name(name, word.Length);
            Ascii("\"" + word + "\"");
        }
    }

    /// <summary>Any text. Null leaves the field out.</summary>
    public void Text(string? name, string? text)
    {
        if (text is null)
        {
            return;
        }

        byte[] letters = Utf8.Encode(text);
        Name(name, letters.Length);
        _bytes[_length++] = (byte)'"';
        foreach (byte letter in letters)
        {
            if (letter is < (byte)' ' or (byte)'"' or (byte)'\\')
            {
                Reserve(letters.Length + FieldRoom);
                Ascii("\\u00" + Reporting.Text.Hex(letter, 2));
            }
            else
            {
                _bytes[_length++] = letter;
            }
        }

        _bytes[_length++] = (byte)'"';
    }

    /// <summary>A number that is not negative.</summary>
    public void Count(string? name, long count)
    {
        Name(name, 0);
        Digits(count, 0);
    }

    /// <summary>A share, from its whole number of hundredths.</summary>
    public void Hundredths(string name, int hundredths)
    {
        Name(name, 0);
        Digits(hundredths, 2);
    }

    /// <summary>Ten significant digits, or null for what is no number or beyond any sensor.</summary>
    public void Number(string? name, double value)
    {
        Name(name, 0);
        if (double.IsNaN(value) || value > 1e18 || value < -1e18)
        {
            Ascii("null");
            return;
        }

        if (value < 0)
        {
            _bytes[_length++] = (byte)'-';
            value = -value;
        }

        int decimals = 0;
        for (; value != (long)value && value < 1e9 && decimals < MostDecimals; decimals++)
        {
            value *= 10;
        }

        Digits((long)(value + 0.5), decimals);
    }

    private void Digits(long digits, int decimals)
    {
        for (; decimals > 0 && digits % 10 == 0; decimals--)
        {
            digits /= 10;
        }

        // The last digit is found first, so the room is measured and then filled from its end.
        int count = 1;
        for (long rest = digits; rest >= 10 || count <= decimals; rest /= 10)
        {
            count++;
        }

        byte[] bytes = _bytes;
        int start = _length;
        int at = _length += decimals > 0 ? count + 1 : count;
        int point = decimals > 0 ? at - decimals - 1 : -1;
        while (at-- > start)
        {
            if (at == point)
            {
                bytes[at] = (byte)'.';
            }
            else
            {
                bytes[at] = (byte)('0' + (int)(digits % 10));
                digits /= 10;
            }
        }
    }

    /// <param name="textBytes">The length of the value, if it is text.</param>
    private void Name(string? name, int textBytes)
    {
        int room = FieldRoom + textBytes + (name is null ? 0 : name.Length);
        if (_length + room > _bytes.Length)
        {
            Reserve(room);
        }

        if (_needsComma)
        {
            _bytes[_length++] = (byte)',';
        }

        _needsComma = true;
        if (name is null)
        {
            return;
        }

        _bytes[_length++] = (byte)'"';
        Ascii(name);
        _bytes[_length] = (byte)'"';
        _bytes[_length + 1] = (byte)':';
        _length += 2;
    }

    // Most of a message passes through this loop, and counting down is the interpreter's shortest form of it.
    private void Ascii(string text)
    {
        char[] letters = text.ToCharArray();
        byte[] bytes = _bytes;
        int start = _length;
        int left = letters.Length;
        _length = start + left;
        while (left-- > 0)
        {
            bytes[start + left] = (byte)letters[left];
        }
    }

    // By steps and not by doubling, since the buffer is kept.
    private void Reserve(int count)
    {
        if (_length + count > _bytes.Length)
        {
            byte[] larger = new byte[_length + count + GrowthBytes];
            Array.Copy(_bytes, larger, _length);
            _bytes = larger;
        }
    }
}
