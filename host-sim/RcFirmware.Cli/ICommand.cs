using System.CommandLine;

namespace RcFirmware.Cli;

/// <summary>One of rcnet's commands. <see cref="CommandTree"/> finds every implementation.</summary>
internal interface ICommand
{
    /// <summary>Whole command lines, shown under the command's help.</summary>
    IReadOnlyList<string> Examples { get; }

    Command Build();
}
