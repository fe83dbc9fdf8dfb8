using System.CommandLine;
using RcFirmware.Cli.Commands.Serve;
using RcFirmware.Core;
using RcFirmware.Live.Boards;

namespace RcFirmware.Cli.Commands.Backup;

internal sealed class RestoreCommand : ICommand
{
    private readonly Argument<string> _file = new("FILE.zip") { Description = "What rcnet backup wrote." };
    private readonly Option<string> _data =
        new("--data") { Description = "A new or empty folder for the site.", HelpName = "FOLDER", Required = true };
    private readonly Option<bool> _json = Output.JsonFlag();

    public IReadOnlyList<string> Examples => ["rcnet restore site.zip --data site"];

    public Command Build()
    {
        var command = new Command("restore", "Bring a site back from a backup.") { _file, _data, _json };
        command.SetAction(Run);
        return command;
    }

    // The boards' files for the flasher, and the broker's certificate, are named by their full paths.
    private static void MendPaths(string boards)
    {
        try
        {
            using var edit = new SiteEdit(boards);
            edit.Save("rcnet restore");
        }
        catch (InputException error)
        {
            Output.Warn($"the boards folder has a fault that it had when it was backed up: {error.Message}");
        }
    }

    private int Run(ParseResult parsed)
    {
        string folder = parsed.GetRequiredValue(_data);
        var data = new DataFolder(folder);
        if (Directory.Exists(data.Root) && Directory.EnumerateFiles(data.Root, "*", SearchOption.AllDirectories).Any())
        {
            throw new InputException($"{folder} is not empty, and nothing in it has been changed. Name a new folder.");
        }

        DateTimeOffset made = BackupFile.Extract(parsed.GetRequiredValue(_file), data);
        var boards = new SiteFolder(data.PathOf(DataFolder.BoardsFolder));
        if (boards.Exists)
        {
            MendPaths(data.PathOf(DataFolder.BoardsFolder));
        }

        if (parsed.GetValue(_json))
        {
            Output.Json(new { Folder = folder, Made = made });
            return 0;
        }

        Console.WriteLine($"{folder} now holds the site as it was at {made:yyyy-MM-dd HH:mm} UTC.");
        Console.WriteLine("Stop the old site if it still runs, since a broker takes the two for one. Then start this:");
        Console.WriteLine($"  rcnet serve --data {folder}");
        if (!File.Exists(data.PathOf(DataFolder.FlagsFile)))
        {
            string examples = boards.IsBridged ? "--topic and --notify" : "--notify";
            Console.WriteLine($"The backup holds no flags. The first time, add those you used, such as {examples}.");
        }
        else if (!data.LoadFlags().Has("--notify"))
        {
            Console.WriteLine("Its flags name no address for notices. A backup holds no environment variable, "
                + "so set RCNET_NOTIFY_URL and any others again.");
        }

        return 0;
    }
}
