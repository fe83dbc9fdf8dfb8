using System.CommandLine;
using RcFirmware.Cli;
using RcFirmware.Core;

const int BadInput = 2;
const int Failure = 1;

ParseResult parsed = CommandTree.Build().ParseAsTyped(args);
if (parsed.Errors.Count > 0 && args.Length > 0)
{
    string command = parsed.CommandResult.Command is RootCommand ? "" : parsed.CommandResult.Command.Name + " ";

    // What follows a misspelt flag may be a password, so only the flag is repeated.
    string cause = parsed.UnmatchedTokens.FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal)) is { } flag
        ? $"Unknown flag '{flag.Split('=', ':')[0]}'."
        : string.Join(' ', parsed.Errors.Select(error => error.Message));
    return Fail($"{cause} See 'rcnet {command}--help'.", BadInput);
}

try
{
    var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false };
    return await (args.Length > 0 ? parsed : CommandTree.Build().Parse("--help")).InvokeAsync(invocation);
}
catch (Exception error)
{
    // Parallel trials wrap whatever they throw.
    Exception cause = error is AggregateException all ? all.Flatten().InnerExceptions[0] : error;
    return cause switch
    {
        InputException or FileNotFoundException or DirectoryNotFoundException => Fail(cause.Message, BadInput),
        IOException or UnauthorizedAccessException or TimeoutException => Fail(cause.Message, Failure),
        OperationCanceledException => Fail("stopped.", Failure),
        _ => Fail(cause.ToString(), Failure),
    };
}

static int Fail(string message, int exitCode)
{
    Console.Error.WriteLine($"rcnet: {message}");
    return exitCode;
}
