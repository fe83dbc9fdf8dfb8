using System.Diagnostics;
using System.IO.Compression;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RcFirmware.Cli.Commands.Serve;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class ServeTests : IDisposable
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly ScratchFolder _folder = new();
    private readonly int _port = FreePort.Tcp();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Serve_takes_every_flag_of_monitor_and_of_bridge()
    {
        Dictionary<string, string[]> flags = CommandTree.Build().Subcommands
            .ToDictionary(command => command.Name, command => command.Options.Select(flag => flag.Name).ToArray());

        Assert.Empty(flags["monitor"].Concat(flags["bridge"]).Except(flags["serve"]));
    }

    [Fact]
    public async Task A_site_of_sensors_is_backed_up_as_it_runs_and_comes_up_whole_elsewhere_with_no_flags()
    {
        _folder.Write("token", "correct-horse-battery");
        using (Background first = Serve(
            "old", "--http", "0", "--broker-listen", $"{_port}", "--broker-user", "me", "--broker-password", "@x",
            "--access-token-file", "token", "--topic", "home/+", "--field", "temperature", "--slot", "50ms",
            "--state-every", "200ms", "--smallest-change", "1", "--over", "1s"))
        {
            using HttpClient page = await SignInAsync(first);
            await Assert.ThrowsAsync<IOException>(() => Publisher.ConnectAsync(_port, "me", "wrong"));
            await RaiseAlarmAsync(page, alarms: 1);
            Rcnet.Run(_folder.Root, "backup", "--data", "old", "--out", "site.zip").Succeeded();
        }

        string key = KeyIn("old");
        Directory.Delete(_folder.PathOf("old"), recursive: true);
        File.Delete(_folder.PathOf("token"));
        Rcnet.Run(_folder.Root, "restore", "site.zip", "--data", "new").Succeeded();
        using Background second = Serve("new");
        using HttpClient restored = await SignInAsync(second);

        await RaiseAlarmAsync(restored, alarms: 2);
        Assert.Equal(key, KeyIn("new"));
        foreach (string secret in (string[])["site.zip", "new/serve.json", "new/boards/provision.conf"])
        {
            Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(_folder.PathOf(secret)) == OwnerOnly, secret);
        }

        // A change that cannot be run leaves the site as it was.
        string flags = File.ReadAllText(_folder.PathOf("new/serve.json"));
        foreach ((string flag, string value) in new[] { ("--topic", "a+"), ("--db", "other.db"), ("--over", "soon") })
        {
            var change = new Dictionary<string, string[]> { [flag] = [value] };
            Assert.Equal(HttpStatusCode.BadRequest, (await restored.PostAsJsonAsync("page/setup", change)).StatusCode);
        }

        Assert.Equal(flags, File.ReadAllText(_folder.PathOf("new/serve.json")));
        Assert.Single(Regex.Matches(second.Output, "with a node for each sensor"));
    }

    [Fact]
    public async Task Boards_that_are_provisioned_into_the_folder_are_taken_up_and_a_slip_there_is_listed()
    {
        using Background serve = Serve("site", "--http", "0", "--broker-listen", $"{_port}");
        using HttpClient page = await serve.PageAsync();
        Rcnet.Run(_folder.Root, "provision", "hall", "--out", "site/boards", "--broker", $"127.0.0.1:{_port}",
            "--link", "mqtt", "--quantity", "temperature", "--slot", "50ms", "--smallest-change", "1").Succeeded();
        _folder.Write("reading", "21");
        using var board = new Background(_folder.Root, "node", "--config", "site/boards/hall.conf", "--readings", "reading");
        await Wait.UntilAsync(async () => (await page.GetStringAsync("page/setup")).Contains("\"nodes\":[\"hall\"]")
            && (await page.GetAsync("api/setup")).IsSuccessStatusCode);

        var limit = new Dictionary<string, string[]> { ["--alarm-above"] = ["15"] };
        (await page.PostAsJsonAsync("page/setup", limit)).EnsureSuccessStatusCode();
        await board.SaysAsync("ALARM");

        File.AppendAllText(_folder.PathOf("site/boards/provision.conf"), "slot: soon\n");
        await Wait.UntilAsync(async () => (await page.GetStringAsync("api/status")).Contains("\"kind\":\"boards-folder\""));
        Assert.Contains("\"connected\":true", await page.GetStringAsync("api/status"));
    }

    [SkippableFact]
    public async Task A_monitor_whose_boards_folder_is_missing_says_so_and_finds_the_broker_once_it_is_there()
    {
        using var broker = await Mosquitto.StartAsync();
        using var monitor = new Background(_folder.Root, "monitor", "--boards", "boards", "--http", "0");
        using HttpClient page = await monitor.PageAsync();
        Assert.Contains("holds no provision.conf", await page.GetStringAsync("api/status"));

        Provision("boards", "--broker", broker.Address);

        await monitor.SaysAsync($"Connected to the broker at {broker.Address}");
        Assert.DoesNotContain("boards-folder", await page.GetStringAsync("api/status"));
    }

    [Fact]
    public void A_flag_about_detection_takes_effect_when_it_changes_and_not_at_every_start()
    {
        string[] flags =
        [
            "serve", "--data", "site", "--for", "0s", "--http", "0", "--broker-listen", $"{_port}", "--topic", "home/+",
            "--field", "temperature", "--smallest-change", "1", "--alarm-above",
        ];
        Rcnet.Run(_folder.Root, [.. flags, "30"]).Succeeded();
        string settings = _folder.PathOf("site/boards/provision.conf");
        File.WriteAllText(settings, Regex.Replace(File.ReadAllText(settings), @"(?m)^threshold = .*", "threshold = 77"));

        Rcnet.Run(_folder.Root, [.. flags, "35"]).Succeeded();

        Assert.Contains("threshold = 77", File.ReadAllLines(settings));
        Assert.Contains("alarm-above = 35", File.ReadAllLines(settings));
    }

    [Theory]
    [InlineData("systemd/rcnet.service", "ExecStart")]
    [InlineData("docker/Dockerfile", "ENTRYPOINT")]
    public void A_shipped_service_gives_no_flag_that_the_page_can_change(string file, string start)
    {
        string command = File.ReadLines(Path.Combine(Checkout.Root, file)).Single(line => line.StartsWith(start, StringComparison.Ordinal));
        string[] flags = [.. Regex.Matches(command, "--[a-z-]+").Select(flag => flag.Value)];

        Assert.Contains("--data", flags);
        Assert.DoesNotContain(flags, SetupRoutes.CanChange);
    }

    [Fact]
    public void A_start_tells_of_flags_that_it_overrides_and_of_a_lost_folder_which_it_makes_only_when_asked()
    {
        string Start(params string[] more) => Rcnet.Run(_folder.Root, [
            "serve", "--data", "site", "--for", "0s", "--http", "0", "--broker-listen", $"{_port}", "--field", "temperature", .. more])
            .Succeeded().Error;
        Assert.DoesNotContain("overrides", Start("--topic", "home/+"));
        Directory.Delete(_folder.PathOf("site/boards"), recursive: true);

        string warnings = Start("--topic", "shed/+");
        Assert.Contains("changed the site's --topic.", warnings);
        Assert.Contains("has gone", warnings);
        Assert.False(Directory.Exists(_folder.PathOf("site/boards")));

        Assert.DoesNotContain("overrides", Start("--topic", "shed/+", "--forget", "boards"));
        Assert.True(File.Exists(_folder.PathOf("site/boards/provision.conf")));
    }

    [Fact]
    public void A_limit_that_was_given_before_there_were_boards_takes_effect_when_it_is_given_again()
    {
        string[] serve = ["serve", "--data", "site", "--for", "0s", "--http", "0", "--broker-listen", $"{_port}"];
        Rcnet.Run(_folder.Root, [.. serve, "--alarm-above", "30"]).Succeeded();
        Provision("site/boards", "--broker", $"127.0.0.1:{_port}");
        Assert.Contains("give --alarm-above again", Rcnet.Run(_folder.Root, serve).Succeeded().Output);

        Rcnet.Run(_folder.Root, [.. serve, "--alarm-above", "30"]).Succeeded();

        Assert.Contains("alarm-above = 30", File.ReadAllLines(_folder.PathOf("site/boards/provision.conf")));
    }

    [Fact]
    public void A_backup_keeps_the_names_of_probes_from_a_state_folder_elsewhere()
    {
        const string Names = """{"format":1,"names":{"probe":"tank"}}""";
        Provision("old/boards");
        _folder.Write("old/serve.json", """{"format":1,"flags":{"--boards":["boards"],"--state":[".."]}}""");
        _folder.Write("sensor-names-default.json", Names);

        Rcnet.Run(_folder.Root, "backup", "--data", "old", "--out", "site.zip").Succeeded();
        Rcnet.Result restored = Rcnet.Run(_folder.Root, "restore", "site.zip", "--data", "new").Succeeded();

        Assert.Equal(Names, File.ReadAllText(_folder.PathOf("new/boards/rcnet-state/sensor-names-default.json")));
        Assert.Contains("no address for notices", restored.Output);
    }

    [Fact]
    public void A_broker_beyond_loopback_needs_a_login_and_flags_that_failed_are_not_remembered()
    {
        Rcnet.Result result =
            Rcnet.Run(_folder.Root, "serve", "--data", "site", "--http", "0", "--broker-listen", "0.0.0.0:0", "--for", "0s");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("needs a login", result.Error);
        Assert.False(File.Exists(_folder.PathOf("site/serve.json")));
    }

    [Fact]
    public void A_backup_that_was_altered_restores_nothing()
    {
        Provision("boards");
        Rcnet.Run(_folder.Root, "backup", "--boards", "boards", "--out", "site.zip").Succeeded();
        using (ZipArchive zip = ZipFile.Open(_folder.PathOf("site.zip"), ZipArchiveMode.Update))
        {
            using Stream entry = zip.GetEntry("boards/hall.conf").Open();
            entry.WriteByte((byte)'!');
        }

        Rcnet.Result result = Rcnet.Run(_folder.Root, "restore", "site.zip", "--data", "new");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("boards/hall.conf is not as it was written", result.Error);
        Assert.False(Directory.Exists(_folder.PathOf("new")));
    }

    [Fact]
    public void Provisioning_and_serving_keep_the_owner_of_a_service_s_folder()
    {
        // Only root can give files away. For anyone else, this shows that they stay their own.
        if (OperatingSystem.IsLinux())
        {
            Directory.CreateDirectory(_folder.PathOf("service"));
            Shell(Environment.IsPrivilegedProcess ? "chown 4321:4322 service" : "true");
            Provision("service/boards");
            Provision("service/boards", "--slot", "2s");
            Rcnet.Run(_folder.Root, "serve", "--data", "service", "--for", "0s", "--http", "0", "--broker-listen", $"{_port}").Succeeded();

            Assert.True(Directory.Exists(_folder.PathOf("service/boards/previous/1")));
            Assert.Equal(Shell("stat -c %u:%g service"), Shell("find service -printf '%U:%G\\n' | sort -u"));
        }
    }

    private static async Task<HttpClient> SignInAsync(Background serve)
    {
        HttpClient page = await serve.PageAsync();
        Assert.Equal(HttpStatusCode.Unauthorized, (await page.GetAsync("page/setup")).StatusCode);
        page.DefaultRequestHeaders.Authorization = new("Bearer", "correct-horse-battery");
        return page;
    }

    private async Task RaiseAlarmAsync(HttpClient page, int alarms)
    {
        using Publisher sensors = await Publisher.ConnectAsync(_port, "me", "@x");
        await sensors.SendAsync("home/hall", new { temperature = 20 + alarms }, retain: true);
        await Wait.UntilAsync(async () => (await page.GetStringAsync("api/status")).Contains("\"verdict\":\"quiet\""));
        await sensors.SendAsync("home/hall", new { temperature = 21.5 + alarms }, retain: true);
        await Wait.UntilAsync(async () => (await page.GetFromJsonAsync<JsonArray>("api/alarms")).Count == alarms);
    }

    private Background Serve(string data, params string[] flags) => new(_folder.Root, ["serve", "--data", data, .. flags]);

    private void Provision(string folder, params string[] flags) => Rcnet
        .Run(_folder.Root, ["provision", "hall", "--out", folder, "--quantity", "temperature", "--smallest-change", "1", .. flags])
        .Succeeded();

    private string KeyIn(string data) =>
        File.ReadLines(_folder.PathOf($"{data}/boards/provision.conf")).Single(line => line.StartsWith("key =", StringComparison.Ordinal));

    private string Shell(string command)
    {
        using Process shell = Process.Start(
            new ProcessStartInfo("sh", ["-c", command]) { WorkingDirectory = _folder.Root, RedirectStandardOutput = true });
        string output = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        Assert.Equal(0, shell.ExitCode);
        return output;
    }
}
