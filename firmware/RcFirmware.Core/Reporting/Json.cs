using System;
using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// Writes JSON as UTF-8 into one buffer, which it keeps from message to message. Joining strings would leave
/// the board's small heap in pieces. A name is ASCII, or null for an item of an array. One thread may use it.
/// </summary>
internal sealed class Json(int capacity)
{
    private const int GrowthBytes = 128;
    private const int MostDecimals = 24;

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

    public void OpenObject(string? name) => Open(name, '{');

    public void CloseObject() => Close('}');

    public void OpenArray(string name) => Open(name, '[');

    public void CloseArray() => Close(']');

    /// <summary>Adds the fields of an object that was written earlier.</summary>
    public void FieldsOf(byte[] earlier)
    {
        Name(null);
        int count = earlier.Length - 2;
        Reserve(count);
        Array.Copy(earlier, 1, _bytes, _length, count);
        _length += count;
    }

    public void Flag(string name, bool value)
    {
        Name(name);
        Ascii(value ? "true" : "false");
    }

    /// <summary>Null text leaves the field out.</summary>
    public void Text(string? name, string? text)
    {
        if (text is null)
        {
            return;
        }

        Name(name);
        Put('"');
        foreach (byte letter in Utf8.Encode(text))
        {
            if (letter is < (byte)' ' or (byte)'"' or (byte)'\\')
            {
                Ascii("\\u00" + Reporting.Text.Hex(letter, 2));
            }
            else
            {
                Put(letter);
            }
        }

        Put('"');
    }

    /// <summary>Ten significant digits, or null for what is no number or beyond any sensor.</summary>
    public void Number(string? name, double value)
    {
        Name(name);
        if (double.IsNaN(value) || value > 1e18 || value < -1e18)
        {
            Ascii("null");
            return;
        }

        if (value < 0)
        {
            Put('-');
            value = -value;
        }

        int decimals = 0;
        for (; value != (long)value && value < 1e9 && decimals < MostDecimals; decimals++)
        {
            value *= 10;
        }

        long digits = (long)(value + 0.5);
        for (; decimals > 0 && digits % 10 == 0; decimals--)
        {
            digits /= 10;
        }

        Digits(digits, decimals);
    }

    // The last digit is found first, so the room is measured and then filled from its end.
    private void Digits(long digits, int decimals)
    {
        int count = 1;
        for (long rest = digits / 10; rest > 0 || count <= decimals; rest /= 10)
        {
            count++;
        }

        int width = decimals > 0 ? count + 1 : count;
        Reserve(width);
        _length += width;
        for (int place = 0; place < width; place++)
        {
            if (decimals > 0 && place == decimals)
            {
                _bytes[_length - 1 - place] = (byte)'.';
            }
            else
            {
                _bytes[_length - 1 - place] = (byte)('0' + (int)(digits % 10));
                digits /= 10;
            }
        }
    }

    private void Open(string? name, char bracket)
    {
        Name(name);
        Put(bracket);
        _needsComma = false;
    }

    private void Close(char bracket)
    {
        Put(bracket);
        _needsComma = true;
    }

    private void Name(string? name)
    {
        if (_needsComma)
        {
            Put(',');
        }

        _needsComma = true;
        if (name is not null)
        {
            Put('"');
            Ascii(name);
            Put('"');
            Put(':');
        }
    }

    private void Ascii(string text)
    {
        char[] letters = text.ToCharArray();
        Reserve(letters.Length);
        foreach (char letter in letters)
        {
            _bytes[_length++] = (byte)letter;
        }
    }

    private void Put(int letter)
    {
        Reserve(1);
        _bytes[_length++] = (byte)letter;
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
