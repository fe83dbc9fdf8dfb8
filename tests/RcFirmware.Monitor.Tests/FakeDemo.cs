using System.Collections.Concurrent;

namespace RcFirmware.Monitor.Tests;

internal sealed class FakeDemo : IDemoControls
{
    private readonly ConcurrentDictionary<string, bool> _running = new();

    public IReadOnlyList<string> Nodes { get; init; } = ["hall", "kitchen"];

    public bool ChangeInjected { get; set; }

    public double Loss { get; set; } = 0.2;

    public bool IsRunning(string node) => _running.GetValueOrDefault(node, true);

    public Task SetRunningAsync(string node, bool running) => Task.FromResult(_running[node] = running);
}
