using System.CommandLine;

namespace RcFirmware.Cli;

internal static class TextFlag
{
    /// <param name="helpName">What stands for the value in help, such as FILE.</param>
    /// <param name="otherwise">The value if the flag is absent.</param>
    public static Option<string> Of(string name, string helpName, string description, string? otherwise = null) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            DefaultValueFactory = otherwise is null ? null : _ => otherwise,
        };
}
