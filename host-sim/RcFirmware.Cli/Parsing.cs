using System.CommandLine;

namespace RcFirmware.Cli;

internal static class Parsing
{
    /// <summary>The parser's default is to read a word that starts with @ as a file of further words.</summary>
    public static ParseResult ParseAsTyped(this Command command, IReadOnlyList<string> words) =>
        command.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
}
