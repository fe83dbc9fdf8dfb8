using System.CommandLine;
using System.Globalization;
using RcFirmware.Core;
using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;

namespace RcFirmware.Cli.Commands.Provision;

internal sealed class ProvisionCommand : ICommand
{
    private readonly Argument<string[]> _names =
        new("NAME") { Description = "Boards to add. Those of earlier runs stay." };
    private readonly Option<int?> _count = NumberFlag.Whole(
        "--nodes", "Add boards called node-1, node-2, ... until there are so many.", 1, NodeSettings.MaxId);
    private readonly Option<bool> _survey = new("--survey")
    {
        Description = "Publish every reading, for calibration. A calibrated --config ends it.",
    };
    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder that holds the network's files.",
        HelpName = "FOLDER",
        DefaultValueFactory = _ => "boards",
    };
    private readonly Option<bool> _publish = new("--publish")
    {
        Description = "Also send the settings to the running boards, through the broker.",
    };
    private readonly Option<int?> _backTo =
        NumberFlag.Whole("--back-to", "Return to the settings of that revision, as a new one.", 1, int.MaxValue);
    private readonly Option<int?> _revision =
        NumberFlag.Whole("--revision", "Number the settings so, in place of the next revision.", 1, 1_000_000_000);
    private readonly Option<string> _image = new("--image")
    {
        Description = "The image to flash: standard, or small for boards that are short of memory. "
            + "It is remembered, for the boards named with it, or else for all. A C3 gets small.",
        HelpName = "standard|small",
    };
    private readonly Option<bool> _json = Output.JsonFlag();

    public IReadOnlyList<string> Examples =>
    [
        "rcnet provision hall kitchen attic --quantity temperature --smallest-change 1 --over 30min --wifi-ssid Home",
        "rcnet provision hall kitchen attic --survey --quantity temperature --wifi-ssid Home --broker 192.168.1.10",
        "rcnet provision --config network.conf --publish",
        "rcnet provision --back-to 3 --publish",
        "rcnet provision porch --chip c3",
    ];

    public Command Build()
    {
        var command = new Command(
            "provision", "Write each board's files for nanoff. Run it again to change settings or add boards.")
        {
            _names, _count, _survey, _out, _publish, _backTo, _revision, _image, _json,
        };
        var goals = new GoalFlags(command);
        SettingsFlags flags = new SettingsFlags(command, "network", "slot").WithLimits()
            .Describe("quantity", "temperature, pressure or humidity.")
            .Describe("wifi-ssid", "The Wi-Fi network. Its password is asked for, or taken from RCNET_WIFI_PASSWORD.")
            .Describe("broker", "The MQTT broker, as HOST or HOST:PORT.")
            .Describe(
                "broker-user", "The broker's user. The password is asked for, or taken from RCNET_BROKER_PASSWORD.")
            .Describe("broker-ca", "Turns TLS on: a PEM file with the authority that signed the broker's certificate.")
            .Describe("link", "broadcast (default), unicast (with --peers) or mqtt.")
            .Describe(
                "remote-settings", "Whether boards take settings over the air: on (default for new boards) or off.")
            .Describe("oversampling", "Samples averaged for each reading: 1, 2, 4 (default for new networks), 8 or 16. "
                + "Survey again after changing it.")
            .Describe("heartbeat-pin", "A GPIO that pulses once a second, for an external watchdog.")
            .Describe("chip", "esp32 (default), c3 or s3. Like the pins' flags, it is for the boards named with it, "
                + "or else for all.");
        command.SetAction((parsed, cancellation) => RunAsync(parsed, Given.Read(parsed, flags, goals), cancellation));
        return command;
    }

    private static void Print(Result result, SiteSettings site)
    {
        var settings = SettingsFile.Of([.. site.Changeable]);
        string activity = (result.Survey, FittedKeys.HasThreshold(settings)) switch
        {
            (true, true) => "surveying and detecting",
            (true, false) => Limit.AnyIn(settings) ? "surveying and checking limits" : "surveying",
            (false, false) when Limit.AnyIn(settings) => "checking limits, and looking for no change",
            _ => "detecting",
        };
        Console.WriteLine($"Network '{result.Network}', {activity}. "
            + $"{result.Folder} holds its secrets: keep it, and keep it private.");
        if (site.Basis is { Origin: SettingsOrigin.Goal, Goal: { } goal })
        {
            Console.WriteLine(GoalFlags.Promise(goal));
        }

        if (result.Previous is not null)
        {
            Console.WriteLine($"The files that this run replaced are in {result.Previous}.");
        }

        if (result.Published is { } published)
        {
            published.Print();
            return;
        }

        if (result.Boards.Count == 0)
        {
            Console.WriteLine("Its nodes are a bridge's. Add --publish to send them the settings.");
            return;
        }

        Console.WriteLine("\nOnce, at the root of the checkout, build the images and install the flasher:");
        Console.WriteLine(string.Join('\n', FlashCommands.Preparation));
        Console.WriteLine(
            "\nPlug in each board, find its PORT with 'nanoff --listports', run its commands, and press reset.");
        Console.WriteLine("A board that already runs its image needs only the last command.");
        foreach (Board board in result.Boards)
        {
            Console.WriteLine($"\n# {board.Name} (id {board.Id}), {board.Image} image");
            Console.WriteLine(string.Join('\n', board.Commands));
        }
    }

    private static FirmwareImage ImageNamed(string name) => name.ToLowerInvariant() switch
    {
        "standard" => FirmwareImage.Standard,
        "small" => FirmwareImage.Small,
        _ => throw new InputException($"--image must be standard or small, not '{name}'."),
    };

    // Such a board would refuse the whole of a new calibration.
    private static SettingsFile ForOldFirmware(SettingsFile settings)
    {
        SettingsFile known = KnownKeys.Within(KnownKeys.FirstLevel, settings);
        if (known.ToArray().Length < settings.ToArray().Length)
        {
            Output.Warn("These boards may run an earlier release, so the calibration's newer keys are left out, and "
                + "they are a little less sensitive. "
                + "Once all are flashed anew, say so with --image small or standard.");
        }

        return known;
    }

    private static string NoteOn(string? config, int? backTo, Goal? goal) => (backTo, goal, config) switch
    {
        ({ } revision, _, _) => $"Back to revision {revision}",
        (_, not null, _) => BoardSite.NoteOn(goal),
        (_, _, not null) => $"rcnet provision, from {Path.GetFileName(config)}",
        _ => "rcnet provision",
    };

    private async Task<int> RunAsync(ParseResult parsed, Given given, CancellationToken cancellation)
    {
        SavedSite site = Save(parsed, given);
        ProvisionWarnings.About(site).ToList().ForEach(Output.Warn);

        Publication? published = parsed.GetValue(_publish) ? await Publication.RunAsync(site, cancellation) : null;
        StationSettings first = site.Stations[0];
        Board[] boards = [.. site.Boards.Select(Board.Of)];
        string folder = parsed.GetValue(_out)!;
        var result =
            new Result(folder, first.Node.Network, first.Survey, first.Revision, site.Previous, boards, published);
        if (parsed.GetValue(_json))
        {
            Output.Json(result);
        }
        else
        {
            Print(result, site.Settings);
        }

        return published is { Failed: true } ? 1 : 0;
    }

    private SavedSite Save(ParseResult parsed, Given given)
    {
        bool publish = parsed.GetValue(_publish);
        using var edit = new SiteEdit(parsed.GetValue(_out)!) { NeedsRevision = publish };
        edit.AskedRevision = parsed.GetValue(_revision);
        var before = SettingsFile.Of([.. edit.Settings.Changeable]);
        int? backTo = parsed.GetValue(_backTo);
        if (backTo is not null)
        {
            edit.GoBack(backTo.Value);
        }

        if (parsed.GetValue(_image) is { } image)
        {
            edit.Images.Choose(ImageNamed(image), parsed.GetValue(_names) ?? []);
        }

        bool isOld = edit.Images.MayHaveOldFirmware && !edit.Settings.IsBridged;
        Gather(parsed, isOld ? given with { Settings = ForOldFirmware(given.Settings) } : given, edit.Settings);
        if (publish)
        {
            Publication.RequirePossible(edit.Settings);
        }

        // Boards may be publishing every reading already. The monitor knows a new survey by its revision.
        bool startsSurvey = publish && parsed.GetValue(_survey);
        edit.IsAlwaysNew = startsSurvey;
        string note = NoteOn(parsed.GetValue<string>("--config"), backTo, given.Goal);
        SavedSite saved = edit.Save(startsSurvey ? BoardSite.SurveyNote : note);
        if (SettingsChange.Between(before, SettingsFile.Of([.. saved.Settings.Changeable])).Stops is { } stops)
        {
            Output.Warn(stops);
        }

        return saved;
    }

    private void Gather(ParseResult parsed, Given given, SiteSettings network)
    {
        string[] named = parsed.GetValue(_names) ?? [];
        if (named.FirstOrDefault(name => name.StartsWith('-') || name.Contains(',')) is { } odd)
        {
            // Only the flag is repeated: what follows its = may be a password.
            throw new InputException($"'{odd.Split('=')[0]}' is neither a flag nor a board's name. "
                + "Part names with spaces. See 'rcnet provision --help'.");
        }

        IEnumerable<Setting> passwords = ProvisionPasswords.Gather(parsed, given.Settings, network);
        network.Overlay([.. given.Settings.ToArray(), .. passwords], named, given.Basis);
        if (parsed.GetResult(_survey) is { Implicit: false })
        {
            network.Set("survey", parsed.GetValue(_survey) ? "on" : "off");
        }

        // With no other word on it, the boards are those that the calibration knows.
        int? count = parsed.GetValue(_count);
        bool unsaid = named.Length == 0 && count is null && network.Boards.Count == 0;
        string[] boards = [.. unsaid ? network.Mentioned.Union(given.Basis?.Nodes ?? []) : network.Boards.Union(named)];
        IEnumerable<string> numbered =
            Enumerable.Range(1, NodeSettings.MaxId).Select(n => "node-" + n.ToString(CultureInfo.InvariantCulture));
        network.Complete([.. boards, .. numbered.Except(boards).Take((count ?? 0) - boards.Length)]);
        if (network.Boards.Count == 0)
        {
            throw new InputException("Name the boards, or give --nodes N. See 'rcnet provision --help'.");
        }

        if (given.Goal is { } goal)
        {
            network.Pursue(goal);
        }
    }

    private sealed record Given(SettingsFile Settings, SettingsBasis? Basis, Goal? Goal)
    {
        public static Given Read(ParseResult parsed, SettingsFlags flags, GoalFlags goals)
        {
            SettingsFile settings = flags.Read(parsed);
            return new Given(settings, flags.Basis(parsed), goals.ReadAlone(parsed, settings));
        }
    }

    private sealed record Result(
        string Folder,
        string Network,
        bool Survey,
        int Revision,
        string? Previous,
        IReadOnlyList<Board> Boards,
        Publication? Published);

    private sealed record Board(
        string Name, int Id, string Image, string Settings, string Deployment, IReadOnlyList<string> Commands)
    {
        public static Board Of(BoardFiles files)
        {
            NodeSettings node = files.Board.Station.Node;
            string[] commands = FlashCommands.For(files.Board.Chip, files.Image, files.Deployment);
            string image = FirmwareImages.NameOf(files.Image);
            return new(node.Name, node.Id, image, files.Settings, files.Deployment, commands);
        }
    }
}
