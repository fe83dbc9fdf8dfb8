using System.CommandLine;
using RcFirmware.Core;

namespace RcFirmware.Cli;

/// <summary>Runs a command line, and turns whatever goes wrong into one sentence and an exit code.</summary>
internal static class Runner
{
    private const int BadInput = 2;
    private const int Failure = 1;

    // A site's parts stop one after another, which may take more than the usual 2 s. Docker allows 10.
    private static readonly TimeSpan TimeToStopSite = TimeSpan.FromSeconds(9);

    /// <param name="help">Where help goes. Commands write their results to the console.</param>
    /// <param name="errors">Where the cause of a failure goes.</param>
    public static async Task<int> RunAsync(string[] words, TextWriter help, TextWriter errors)
    {
        try
        {
            ParseResult parsed = CommandTree.Build().ParseAsTyped(words.Length > 0 ? words : ["--help"]);
            var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = help };
            if (parsed.CommandResult.Command.Name == "serve")
            {
                invocation.ProcessTerminationTimeout = TimeToStopSite;
            }

            return parsed.Errors.Count > 0
                ? throw new InputException(DescribeErrors(parsed))
                : await parsed.InvokeAsync(invocation);
        }
        catch (Exception error)
        {
            // Parallel trials wrap whatever they throw.
            Exception cause = error is AggregateException all ? all.Flatten().InnerExceptions[0] : error;
            (string message, int exitCode) = cause switch
            {
                InputException or FileNotFoundException or DirectoryNotFoundException => (cause.Message, BadInput),
                IOException or UnauthorizedAccessException or TimeoutException => (cause.Message, Failure),
                OperationCanceledException => ("stopped.", Failure),
                _ => (cause.ToString(), Failure),
            };
            errors.WriteLine($"rcnet: {message}");
            return exitCode;
        }
    }

    private static string DescribeErrors(ParseResult parsed)
    {
        string command = parsed.CommandResult.Command is RootCommand ? "" : parsed.CommandResult.Command.Name + " ";

        // What follows a misspelt flag may be a password, so only the flag is repeated.
        string? flag = parsed.UnmatchedTokens.FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal));
        string cause = flag is null
            ? string.Join(' ', parsed.Errors.Select(error => error.Message))
            : $"Unknown flag '{flag.Split('=', ':')[0]}'.";
        return $"{cause} See 'rcnet {command}--help'.";
    }
}
