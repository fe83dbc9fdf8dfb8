using RcFirmware.Live.Demo;
using RcFirmware.Monitor;

namespace RcFirmware.Cli.Commands.Demo;

/// <summary>Wires the page's buttons to the demo's network.</summary>
internal sealed class DemoButtons(DemoNetwork network) : IDemoControls
{
    /// <summary>Whether the visitor has taken charge of the change, so that the demo must leave it alone.</summary>
    public bool ChangePressed { get; private set; }

    public IReadOnlyList<string> Nodes => network.Names;

    public bool ChangeInjected
    {
        get => network.ChangeInjected;
        set => (ChangePressed, network.ChangeInjected) = (true, value);
    }

    public double Loss
    {
        get => network.Loss;
        set => network.Loss = value;
    }

    public bool IsRunning(string node) => network.Running.ContainsKey(node);

    public Task SetRunningAsync(string node, bool running) => network.SetRunningAsync(node, running);
}
