using System.Text.Json;
using RcFirmware.Core.Settings;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class ProvisionTests : IDisposable
{
    private const string Password = "hunter2 #\"é";
    private const string Site = "wifi-ssid = Home\nwifi-password = \"hunter2 #\"\"é\"\nbroker = 192.0.2.1\nquantity = temperature\nslot = 2s\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_survey_network_becomes_a_detecting_one_and_grows_with_its_key_and_ids_kept()
    {
        Rcnet.Result survey = Provision("hall", "kitchen", "--survey", "--config", _folder.Write("site.conf", Site)).Succeeded();
        BoardSettings surveying = Board("kitchen");
        Provision("--config", _folder.Write("old.conf", "threshold = 5\nstatistic = bank\nmean.hall = 3")).Succeeded();
        Provision("--config", _folder.Write("new.conf", "threshold = 7\nsigma.hall = 0.1\nsigma.kitchen = 0.2")).Succeeded();
        Rcnet.Result grown = Provision("porch", "--chip", "c3").Succeeded();

        (BoardSettings hall, BoardSettings kitchen, BoardSettings porch) = (Board("hall"), Board("kitchen"), Board("porch", "ESP32_C3"));
        Assert.Equal((true, false), (surveying.Station.Survey, kitchen.Station.Survey));
        Assert.Equal([1, 2, 3], new[] { hall, kitchen, porch }.Select(board => board.Station.Node.Id));
        Assert.All([hall, kitchen, porch], board => Assert.Equal(surveying.Station.Node.Key, board.Station.Node.Key));
        Assert.Equal((Password, 2000, 0.2), (kitchen.WifiPassword, kitchen.Station.Node.Detection.SlotMs, kitchen.Station.Node.Sensor.Sigma));
        Assert.Equal((7, PageStatistic.Sum, 0), (hall.Station.Node.Detection.Threshold, hall.Station.Node.Detection.Statistic, hall.Station.Node.Sensor.Mean));
        Assert.Single(grown.Output.Split('\n'), line => line.Contains("ESP32_C3 --update", StringComparison.Ordinal));
        Assert.Contains("'porch' is a C3", grown.Error, StringComparison.Ordinal);
        Assert.All([surveying, hall, porch], board => Assert.Equal(4, board.Oversampling));
        Assert.Contains("no sigma of its own for 'porch'", grown.Error, StringComparison.Ordinal);
        Assert.Contains("survey = on", File.ReadAllText(_folder.PathOf("boards/previous/1/hall.conf")), StringComparison.Ordinal);

        string printed = survey.Output + survey.Error + grown.Output + grown.Error;
        Assert.DoesNotContain("hunter2", printed, StringComparison.Ordinal);
        Assert.DoesNotContain(Convert.ToHexString(hall.Station.Node.Key), printed, StringComparison.OrdinalIgnoreCase);
        Assert.Equal("*\n", File.ReadAllText(_folder.PathOf("boards/.gitignore")));
        Assert.All(Files().Keys, file => Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(file) == (UnixFileMode.UserRead | UnixFileMode.UserWrite)));
    }

    [Fact]
    public void Any_name_gets_files_of_its_own_inside_the_folder_and_each_network_its_own_key()
    {
        string[] names = ["../Küche #1", "hall", "Hall", "provision", "🌡", "a.b = \"c\""];
        JsonElement[] boards = [.. Provision([.. names, "--nodes", "7", "--survey", "--config", _folder.Write("site.conf", Site), "--json"]).Json().GetProperty("boards").EnumerateArray()];
        Provision("hall", "--survey", "--config", "site.conf", "--out", "other").Succeeded();

        string[] files = [.. boards.Select(board => _folder.PathOf(board.GetProperty("settings").GetString()))];
        Assert.Equal([.. names, "node-1"], files.Select(file => Load(file).Station.Node.Name));
        Assert.Equal(7, files.Distinct(StringComparer.OrdinalIgnoreCase).Count(file => Path.GetDirectoryName(file) == _folder.PathOf("boards")));
        Assert.NotEqual(Board("hall").Station.Node.Key, Load(_folder.PathOf("other/hall.conf")).Station.Node.Key);
    }

    [Fact]
    public void The_deployment_file_carries_the_settings_and_the_authority_but_not_its_private_key()
    {
        var authority = TestAuthority.Create(_folder);
        _folder.Write("both.pem", File.ReadAllText(authority.CaFile) + "\n" + File.ReadAllText(authority.KeyFile));

        Provision("--config", _folder.Write("all.conf", Site + "threshold = 7\nsigma.hall = 0.1"), "--broker-ca", "both.pem").Succeeded();

        Dictionary<string, string> deployed = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(_folder.PathOf("boards/hall.json"))).GetProperty("Files").EnumerateArray()
            .ToDictionary(file => file.GetProperty("DestinationFilePath").GetString(), file => file.GetProperty("SourceFilePath").GetString());
        Assert.Equal(deployed[BoardSettings.FlashAuthorityFile], Load(deployed[BoardSettings.FlashFile]).Station.Broker.CaFile);
        Assert.Equal(File.ReadAllText(authority.CaFile).Trim(), File.ReadAllText(deployed[BoardSettings.FlashAuthorityFile]).Trim());
    }

    [Fact]
    public void A_network_that_starts_from_a_calibration_keeps_the_oversampling_that_it_assumed()
    {
        Provision("--config", _folder.Write("old.conf", Site + "threshold = 7\nsigma.hall = 0.1")).Succeeded();
        Provision("porch", "--survey").Succeeded();

        Assert.Equal((1, 1), (Board("hall").Oversampling, Board("porch").Oversampling));
    }

    // nanoff's --target with --deploy writes to 0x1B0000 on every chip. A classic ESP32's image belongs at 0x1E0000.
    [Theory]
    [InlineData("esp32")]
    [InlineData("c3")]
    [InlineData("s3")]
    public void The_firmware_is_pinned_and_the_board_says_where_its_image_goes(string chip)
    {
        string printed = Provision("hall", "--survey", "--chip", chip, "--config", _folder.Write("site.conf", Site)).Succeeded().Output;
        string[] commands = [.. printed.Split('\n').Select(line => line.Trim()).Where(line => line.Split(' ')[0] is "nanoff" or "dotnet")];

        string deploy = Assert.Single(commands, command => command.Contains("--deploy ", StringComparison.Ordinal));
        Assert.Matches("^nanoff --serialport PORT --nanodevice --deploy --image [^ ]+$", deploy);
        Assert.Contains(commands, command => command.Contains("--update --fwversion 1.", StringComparison.Ordinal));
        Assert.Contains(commands, command => command.Contains("nanoff --version 2.", StringComparison.Ordinal));

        string manual = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "guide", "boards.md")).Replace("site/", "")
            + File.ReadAllText(Path.Combine(Checkout.Root, "docs", "reference", "boards.md"));
        Assert.All(commands, command => Assert.Contains(command.Replace('\\', '/'), manual, StringComparison.Ordinal));
    }

    [Fact]
    public void Bad_input_is_named_where_it_was_written_and_changes_no_file()
    {
        Provision("hall", "attic", "--survey", "--config", _folder.Write("site.conf", Site)).Succeeded();
        Dictionary<string, string> before = Files();
        (string[] Arguments, string Message)[] mistakes =
        [
            (["--config", _folder.Write("pins.conf", "# wiring\nsda-pin.attic = 6")], "pins.conf line 2: sda-pin must be one of"),
            (["--config", _folder.Write("ids.conf", "node-id.porch = 1")], "share the node-id 1"),
            (["--key", new string('a', 64)], "which boards may already hold"),
            (["--survey", "false"], "threshold is missing"),
            (["--wifi-pasword=hunter2"], "'--wifi-pasword' is neither"),
            (["hall", "--out", "."], "must be a new or empty folder"),
        ];

        foreach ((string[] arguments, string message) in mistakes)
        {
            Rcnet.Result result = Provision(arguments);
            Assert.Equal(2, result.ExitCode);
            Assert.Contains(message, result.Error, StringComparison.Ordinal);
        }

        Assert.Equal(before, Files());
    }

    private static BoardSettings Load(string path, string target = "ESP32_REV0") => BoardSettings.Load(File.ReadAllBytes(path), target);

    private Rcnet.Result Provision(params string[] arguments) => Rcnet.Run(_folder.Root, ["provision", .. arguments]);

    private BoardSettings Board(string name, string target = "ESP32_REV0") => Load(_folder.PathOf($"boards/{name}.conf"), target);

    private Dictionary<string, string> Files() => Directory.GetFiles(_folder.PathOf("boards"), "*", SearchOption.AllDirectories).ToDictionary(file => file, File.ReadAllText);
}
