using System.Collections.Concurrent;
using System.Diagnostics;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

/// <summary>An <c>rcnet</c> that runs on while the test reads its output. Disposing of it kills it.</summary>
internal sealed class Background : IDisposable
{
    private readonly ConcurrentQueue<string> _lines = [];

    public Background(string folder, params string[] arguments)
        : this(folder, [], arguments)
    {
    }

    public Background(string folder, Dictionary<string, string> environment, string[] arguments)
    {
        Process = Rcnet.Start(folder, environment, arguments);
        Process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        Process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public string Output => string.Join('\n', _lines);

    /// <summary>Waits for a line that holds the text, and gives it.</summary>
    public async Task<string> SaysAsync(string text)
    {
        await Wait.UntilAsync(() => Output.Contains(text) || Process.HasExited, $"'{text}' from rcnet");
        await (Process.HasExited ? Process.WaitForExitAsync() : Task.CompletedTask);
        return _lines.FirstOrDefault(line => line.Contains(text)) ?? throw new IOException($"rcnet ended without saying '{text}':\n{Output}");
    }

    /// <summary>Waits for the line that names a page, and gives a client for it.</summary>
    public async Task<HttpClient> PageAsync()
    {
        string line = await SaysAsync("http://");
        return new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri(line[line.IndexOf("http://", StringComparison.Ordinal)..]) };
    }

    public void Kill()
    {
        Process.Kill();
        Process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
    }
}
