using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class MonitorTests : IDisposable
{
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(60);
    private readonly ScratchFolder _folder = new();
    private readonly HttpClient _http = new(new HttpClientHandler { UseProxy = false });
    private readonly List<Process> _monitors = [];

    public void Dispose()
    {
        foreach (Process monitor in _monitors)
        {
            monitor.Kill(entireProcessTree: true);
            monitor.WaitForExit();
            monitor.Dispose();
        }

        _http.Dispose();
        _folder.Dispose();
    }

    [SkippableFact]
    public async Task Killing_the_monitor_amid_a_stream_of_decisions_loses_none()
    {
        const int PerKill = 200;
        using var broker = await Mosquitto.StartAsync();
        using var nodes = await Publisher.ConnectAsync(broker);
        Task PublishAsync(int first) => Task.WhenAll(Enumerable.Range(first, PerKill).Select(round => nodes.SendAsync("rcnet/home/hall/decision", new { round, decision = "h1" })));

        // The first dies holding decisions that a locked file has kept it from storing.
        (Process blocked, Uri blockedAddress) = await StartAsync("--broker", broker.Address);
        using (var rival = new SqliteConnection($"Data Source={_folder.PathOf("rcnet-monitor.db")};Pooling=false"))
        {
            rival.Open();
            using SqliteTransaction writeLock = rival.BeginTransaction(deferred: false);
            await PublishAsync(0);
            await Wait.UntilAsync(async () =>
                (await _http.GetFromJsonAsync<JsonElement>(new Uri(blockedAddress, "api/status"))).GetProperty("messages").GetProperty("received").GetInt32() >= 10);
            blocked.Kill();
            await blocked.WaitForExitAsync();
        }

        // The second dies while it is storing them.
        (Process busy, _) = await StartAsync("--broker", broker.Address);
        Task publishing = PublishAsync(PerKill);
        await NextAsync(busy, "decision");
        busy.Kill();
        await Task.WhenAll(publishing, busy.WaitForExitAsync());

        // The broker keeps order, so this one arrives after all that it still holds.
        await nodes.SendAsync("rcnet/home/hall/decision", new { round = 2 * PerKill, decision = "h0" });
        (Process last, Uri address) = await StartAsync("--broker", broker.Address);
        while ((await NextAsync(last, "decision")).GetProperty("decision").GetString() != "h0")
        {
        }

        var stored = await _http.GetFromJsonAsync<JsonElement[]>(new Uri(address, "api/decisions"));
        Assert.Equal(Enumerable.Range(0, (2 * PerKill) + 1), stored.Select(decision => decision.GetProperty("round").GetInt32()).Order());
    }

    [SkippableFact]
    public async Task A_survey_is_piped_as_it_comes_and_exported_with_no_broker()
    {
        using var broker = await Mosquitto.StartAsync();
        using var nodes = await Publisher.ConnectAsync(broker);
        (Process monitor, _) = await StartAsync("--broker", broker.Address);

        await nodes.SendAsync("rcnet/home/=hall/reading", new { slot = 1, reading = -4.25 });
        JsonElement line = await NextAsync(monitor, "reading");
        Assert.Equal(("=hall", -4.25), (line.GetProperty("node").GetString(), line.GetProperty("reading").GetDouble()));

        // Like `head`, the reader leaves, and the next line ends the monitor.
        monitor.StandardOutput.Close();
        broker.Kill();
        await monitor.WaitForExitAsync().WaitAsync(Deadline);
        Assert.Equal(0, monitor.ExitCode);

        Assert.Equal(1, Rcnet.Run(_folder.Root, "monitor", "--export-survey", "survey.csv", "--json").Json().GetProperty("readings").GetInt32());
        string survey = $"time,node,value\n{line.GetProperty("time").GetString()},'=hall,-4.25\n";
        Assert.Equal(survey, File.ReadAllText(_folder.PathOf("survey.csv")));

        Assert.Equal(2, Rcnet.Run(_folder.Root, "monitor", "--export-survey", "survey.csv", "--network", "barn").ExitCode);
        Assert.Equal(survey, File.ReadAllText(_folder.PathOf("survey.csv")));
        Assert.Contains("overwrite the history", Rcnet.Run(_folder.Root, "monitor", "--export-survey", "./rcnet-monitor.db").Error);
        File.CreateSymbolicLink(_folder.PathOf("link.csv"), "rcnet-monitor.db");
        Assert.Contains("overwrite the history", Rcnet.Run(_folder.Root, "monitor", "--export-survey", "link.csv").Error);
    }

    [SkippableFact]
    public async Task Secrets_come_from_files()
    {
        using var broker = await Mosquitto.StartAsync(password: "sesame", tls: true);
        _folder.Write("network.conf", $"broker = {broker.Address}\nbroker-user = {Mosquitto.User}\nbroker-password = sesame\nbroker-ca = {broker.CaFile}\n");
        _folder.Write("token", "correct-horse-battery\n");

        (Process monitor, Uri address) = await StartAsync("--config", "network.conf", "--broker-tls", "--access-token-file", "token");

        Assert.Null((await NextAsync(monitor, "broker")).GetProperty("problem").GetString());
        Assert.Equal(HttpStatusCode.Unauthorized, (await _http.GetAsync(address)).StatusCode);
        _http.DefaultRequestHeaders.Authorization = new("Bearer", "correct-horse-battery");
        Assert.Contains("<title>rcnet</title>", await _http.GetStringAsync(address));
    }

    [SkippableFact]
    public async Task A_terminal_shows_a_table_in_which_names_stay_text()
    {
        Needs.That(OperatingSystem.IsLinux(), "this is not Linux, whose `script` lends the monitor a terminal");
        using var broker = await Mosquitto.StartAsync();
        using var nodes = await Publisher.ConnectAsync(broker);
        await nodes.SendAsync("rcnet/home/[red]%1B[2J/state", new { statistic = 7.9, threshold = 7.1, alarm = true }, retain: true);
        string command = $"stty cols 100 rows 30; exec dotnet \"$RCNET\" monitor --broker {broker.Address} --http 0";
        _monitors.Add(Process.Start(new ProcessStartInfo(Needs.Program("script"), ["-qc", command, "/dev/null"])
        {
            WorkingDirectory = _folder.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["TERM"] = "xterm", ["RCNET"] = Path.Combine(AppContext.BaseDirectory, "rcnet.dll") },
        }));

        string row;
        do
        {
            row = await _monitors[0].StandardOutput.ReadLineAsync().WaitAsync(Deadline);
        }
        while (row?.Contains("7.90 / 7.10") == false);

        Assert.Contains("[red]\uFFFD[2J", row);
        Assert.Contains("ALARM", row);
    }

    [Theory]
    [InlineData("--http", "eighty", "--http must be a port")]
    [InlineData("--keep-readings", "0", "--keep-readings must be")]
    [InlineData("--db", "absent/history.db", "a folder that exists")]
    [InlineData("--db", "", "a folder that exists")]
    [InlineData("--broker-ca", ".", "is a folder")]
    [InlineData("--export-survey", "survey.csv", "There is no history")]
    public void Bad_input_is_named_and_creates_nothing(string flag, string value, string message)
    {
        Rcnet.Result result = Rcnet.Run(_folder.Root, "monitor", "--broker", $"{Mosquitto.Host}:{FreePort.Tcp()}", flag, value);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }

    private static async Task<JsonElement> NextAsync(Process monitor, string type)
    {
        while (await monitor.StandardOutput.ReadLineAsync().WaitAsync(Deadline) is { } text)
        {
            var line = JsonSerializer.Deserialize<JsonElement>(text);
            if (line.GetProperty("type").GetString() == type)
            {
                return line;
            }
        }

        throw new IOException($"The monitor ended: {await monitor.StandardError.ReadToEndAsync()}");
    }

    private async Task<(Process Monitor, Uri Address)> StartAsync(params string[] arguments)
    {
        Process monitor = Rcnet.Start(_folder.Root, ["monitor", "--http", "0", "--json-lines", .. arguments]);
        _monitors.Add(monitor);
        return (monitor, new Uri((await NextAsync(monitor, "started")).GetProperty("address").GetString()));
    }
}
