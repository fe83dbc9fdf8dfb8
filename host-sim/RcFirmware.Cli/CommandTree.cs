using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace RcFirmware.Cli;

/// <summary>Gathers the commands under one root, with examples in their help.</summary>
internal static class CommandTree
{
    public static RootCommand Build()
    {
        Dictionary<Command, IReadOnlyList<string>> examples = typeof(ICommand).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(ICommand)))
            .Select(type => (ICommand)Activator.CreateInstance(type)!)
            .ToDictionary(command => command.Build(), command => command.Examples);

        var root = new RootCommand("Simulate, calibrate, provision and watch running-consensus sensor networks.");
        foreach (Command command in examples.Keys.OrderBy(command => command.Name, StringComparer.Ordinal))
        {
            root.Add(command);
        }

        examples[root] = ["rcnet demo", "rcnet calibrate --help"];
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!, examples);
        return root;
    }

    private sealed class HelpWithExamples(HelpAction help, Dictionary<Command, IReadOnlyList<string>> examples)
        : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int exitCode = help.Invoke(parseResult);
            TextWriter output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (string example in examples[parseResult.CommandResult.Command])
            {
                output.WriteLine($"  {example}");
            }

            return exitCode;
        }
    }
}
