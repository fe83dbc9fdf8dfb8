using System;

namespace RcFirmware.Core.Board.Mqtt;

/// <summary>Why a connection to the broker ended, in the same words for both images.</summary>
internal static class Failures
{
    public const string NotMqtt = "what answers on the broker's port does not speak MQTT";
    public const string ConnectionLost = "the connection was lost";
    public const string NoAnswer = "the broker does not answer";
    public const string OutOfMemory = "the board is out of memory";

    // A board's own exceptions name only their type.
    public static string Of(Exception error) => error switch
    {
        OutOfMemoryException => OutOfMemory,
        InputException => error.Message,
        _ => ConnectionLost,
    };

    /// <summary>Null if the broker's return code accepts the client.</summary>
    public static string? OfLogIn(int code) => code switch
    {
        0 => null,
        1 => "the broker does not speak MQTT 3.1.1",
        2 => "the broker refused the client's id",
        3 => "the broker says that it is unavailable",
        4 or 5 => "the broker refused the user or the password",
        _ => NotMqtt,
    };
}
