namespace RcFirmware.Monitor;

/// <summary>What the page's demo buttons do. Members are called from any thread.</summary>
internal interface IDemoControls
{
    /// <summary>Every node's name, running or not.</summary>
    IReadOnlyList<string> Nodes { get; }

    /// <summary>Whether the synthetic sensors show the change.</summary>
    bool ChangeInjected { get; set; }

    /// <summary>The chance that a frame is lost, from 0 to 1.</summary>
    double Loss { get; set; }

    bool IsRunning(string node);

    /// <summary>Kills or revives one of <see cref="Nodes"/>. It may already be in that state.</summary>
    Task SetRunningAsync(string node, bool running);
}
