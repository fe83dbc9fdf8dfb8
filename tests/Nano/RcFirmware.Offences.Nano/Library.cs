using System;

namespace RcFirmware.Offences.Nano;

public static class Library
{
    public static string EnumToString(DayOfWeek day) => day.ToString();

    public static string EnumJoined(DayOfWeek day) => "on " + day;

    public static string EnumInterpolated(DayOfWeek day) => $"on {day}";

    public static string DoubleToString(double value) => value.ToString();

    public static string DoubleJoined(double value) => "at " + value;

    public static string FloatInterpolated(float value) => $"at {value}";

    public static int SeededRandom() => new Random(1).Next();

    public static int LastSlash(string text) => text.LastIndexOf('/');

    public static Exception FromAnotherAssembly() => new Core.InputException("");
}
