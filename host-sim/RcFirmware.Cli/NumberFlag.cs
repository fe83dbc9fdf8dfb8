using System.CommandLine;
using System.CommandLine.Parsing;
using RcFirmware.Core.Settings;

namespace RcFirmware.Cli;

/// <summary>Flags that take a number within limits, read as settings files read theirs.</summary>
internal static class NumberFlag
{
    public static Option<double?> Real(string name, string description, double least, double most) =>
        new(name)
        {
            Description = description,
            HelpName = "X",
            CustomParser = result => Parse(result, name, least, most, whole: false),
        };

    public static Option<int?> Whole(string name, string description, int least, int most) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = result => (int?)Parse(result, name, least, most, whole: true),
        };

    public static Option<double?> Loss() => Real("--loss", "The chance that a frame is lost (default 0).", 0, 0.95);

    public static Option<int?> Seed() =>
        Whole("--seed", "The same seed gives the same result (default 1).", int.MinValue, int.MaxValue);

    private static double? Parse(ArgumentResult result, string name, double least, double most, bool whole)
    {
        string text = result.Tokens[0].Value;
        double value = Literal.Number(text);
        if (value >= least && value <= most && (!whole || double.IsInteger(value)))
        {
            return value;
        }

        result.AddError($"{name} must be a {(whole ? "whole " : "")}number from {least} to {most}, not '{text}'.");
        return null;
    }
}
