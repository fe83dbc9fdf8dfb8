using System.Collections.Concurrent;
using System.Diagnostics;

namespace RcFirmware.Testing;

/// <summary>A real Mosquitto broker on a free loopback port. Use it in a <c>[SkippableFact]</c>.</summary>
public sealed class Mosquitto : IDisposable
{
    public const string Host = "127.0.0.1";

    /// <summary>The one account of a broker that was given a password.</summary>
    public const string User = "rcnet";

    private readonly string program = Needs.Program("mosquitto");
    private readonly ScratchFolder folder = new();
    private readonly ConcurrentQueue<string> log = new();
    private Process? process;

    private Mosquitto()
    {
    }

    public int Port { get; } = FreePort.Tcp();

    /// <summary>As <c>--broker</c> takes it.</summary>
    public string Address => $"{Host}:{Port}";

    /// <summary>With TLS, the PEM file of the authority that signed the broker's certificate.</summary>
    public string? CaFile { get; private set; }

    public string Log => string.Join('\n', log);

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
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        process = null;
    }

    /// <summary>Starts the broker again on the same port, killing it first if it runs.</summary>
    public async Task RestartAsync()
    {
        Kill();
        var running = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        process = Process.Start(new ProcessStartInfo(program, ["-c", folder.PathOf("mosquitto.conf")]) { RedirectStandardError = true })!;
        process.ErrorDataReceived += (_, line) =>
        {
            log.Enqueue(line.Data ?? "");
            if (line.Data is null)
            {
                running.TrySetException(new IOException($"Mosquitto did not start:\n{Log}"));
            }
            else if (line.Data.EndsWith(" running", StringComparison.Ordinal))
            {
                running.TrySetResult();
            }
        };
        process.BeginErrorReadLine();
        await running.Task.WaitAsync(TimeSpan.FromSeconds(60));
    }

    public void Dispose()
    {
        Kill();
        folder.Dispose();
    }

    private void Configure(string? password, bool tls, bool persistent, string[] settings)
    {
        // Started by root, Mosquitto would otherwise become a user who cannot read the folder.
        List<string> lines = [$"user {Environment.UserName}", $"listener {Port} {Host}", "log_dest stderr"];
        lines.Add(password is null ? "allow_anonymous true" : $"password_file {WritePasswords(password)}");
        if (tls)
        {
            var authority = TestAuthority.Create(folder);
            CaFile = authority.CaFile;
            lines.AddRange($"cafile {CaFile}", $"certfile {authority.CertificateFile}", $"keyfile {authority.KeyFile}");
        }

        if (persistent)
        {
            lines.AddRange("persistence true", $"persistence_location {folder.Root}/", "autosave_on_changes true", "autosave_interval 1");
        }

        File.WriteAllLines(folder.PathOf("mosquitto.conf"), [.. lines, .. settings]);
    }

    private string WritePasswords(string password)
    {
        string path = folder.Write("passwords", "");
        using var hasher = Process.Start(Needs.Program("mosquitto_passwd"), ["-b", path, User, password]);
        hasher.WaitForExit();
        return hasher.ExitCode == 0 ? path : throw new IOException($"mosquitto_passwd exited with {hasher.ExitCode}.");
    }
}
