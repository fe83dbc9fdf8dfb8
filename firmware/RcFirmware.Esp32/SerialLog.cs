using System;

namespace RcFirmware.Esp32;

/// <summary>One subject on the serial port, which gets a line whenever there is something new to say.</summary>
internal sealed class SerialLog(string subject)
{
    private string? _said;

    /// <param name="news">Null while there is nothing to say.</param>
    public void Tell(string? news)
    {
        if (news is not null && news != _said)
        {
            Console.WriteLine(subject + ": " + news);
        }

        _said = news;
    }
}
