using System.Collections.Concurrent;
using System.Diagnostics;

namespace RcFirmware.Testing;

/// <summary>A real Mosquitto broker on a free loopback port. Use it in a <c>[SkippableFact]</c>.</summary>
public sealed class Mosquitto : IDisposable
{
    public const string Host = "127.0.0.1";

    /// <summary>The one account of a broker that was given a password.</summary>
    public const string User = "rcnet";

    private readonly string _program = Needs.Program("mosquitto");
    private readonly ScratchFolder _folder = new();
    private readonly ConcurrentQueue<string> _log = new();
    private Process? _process;

    private Mosquitto()
    {
    }

    public int Port { get; } = FreePort.Tcp();

    /// <summary>As <c>--broker</c> takes it.</summary>
    public string Address => $"{Host}:{Port}";

    /// <summary>With TLS, the PEM file of the authority that signed the broker's certificate.</summary>
    public string? CaFile { get; private set; }

    public string Log => string.Join('\n', _log);

    /// <param name="password">Refuse everyone but <see cref="User"/> with this password.</param>
    /// <param name="persistent">Keep sessions and retained messages across <see cref="Kill"/>.</param>
    /// <param name="settings">Further lines for mosquitto.conf.</param>
    public static async Task<Mosquitto> StartAsync(string? password = null, bool tls = false, bool persistent = false, params string[] settings)
    {
        var broker = new Mosquitto();
        try
        {
            broker.Configure(password, tls, persistent, settings);
            await broker.RestartAsync();
            return broker;
        }
        catch
        {
            broker.Dispose();
            throw;
        }
    }

    /// <summary>Ends the broker with no goodbye, as a power cut would.</summary>
    public void Kill()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _process = null;
    }

    /// <summary>Starts the broker again on the same port, killing it first if it runs.</summary>
    public async Task RestartAsync()
    {
        Kill();
        var running = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _process = Process.Start(new ProcessStartInfo(_program, ["-c", _folder.PathOf("mosquitto.conf")]) { RedirectStandardError = true })!;
        _process.ErrorDataReceived += (_, line) =>
        {
            _log.Enqueue(line.Data ?? "");
            if (line.Data is null)
            {
                running.TrySetException(new IOException($"Mosquitto did not start:\n{Log}"));
            }
            else if (line.Data.EndsWith(" running", StringComparison.Ordinal))
            {
                running.TrySetResult();
            }
        };
        _process.BeginErrorReadLine();
        await running.Task.WaitAsync(TimeSpan.FromSeconds(60));
    }

    public void Dispose()
    {
        Kill();
        _folder.Dispose();
    }

    private void Configure(string? password, bool tls, bool persistent, string[] settings)
    {
        // Started by root, Mosquitto would otherwise become a user who cannot read the folder.
        List<string> lines = [$"user {Environment.UserName}", $"listener {Port} {Host}", "log_dest stderr", "set_tcp_nodelay true"];
        lines.Add(password is null ? "allow_anonymous true" : $"password_file {WritePasswords(password)}");
        if (tls)
        {
            var authority = TestAuthority.Create(_folder);
            CaFile = authority.CaFile;
            lines.AddRange($"cafile {CaFile}", $"certfile {authority.CertificateFile}", $"keyfile {authority.KeyFile}");
        }

        if (persistent)
        {
            lines.AddRange("persistence true", $"persistence_location {_folder.Root}/", "autosave_on_changes true", "autosave_interval 1");
        }

        File.WriteAllLines(_folder.PathOf("mosquitto.conf"), [.. lines, .. settings]);
    }

    private string WritePasswords(string password)
    {
        string path = _folder.Write("passwords", "");
        using var hasher = Process.Start(Needs.Program("mosquitto_passwd"), ["-b", path, User, password]);
        hasher.WaitForExit();
        return hasher.ExitCode == 0 ? path : throw new IOException($"mosquitto_passwd exited with {hasher.ExitCode}.");
    }
}
