using System.CommandLine;
using RcFirmware.Cli.Commands.Serve;
using RcFirmware.Core;

namespace RcFirmware.Cli.Commands.Backup;

internal sealed class BackupCommand : ICommand
{
    private readonly Option<string> _data = TextFlag.Of("--data", "FOLDER", "The folder of a site that runs serve.");
    private readonly Option<string> _database = TextFlag.Of("--db", "FILE", "The history of a site that runs monitor.");
    private readonly Option<string> _boards = TextFlag.Of("--boards", "FOLDER", "The boards folder of such a site.");
    private readonly Option<string> _out =
        new("--out") { Description = "The file to write.", HelpName = "FILE.zip", Required = true };
    private readonly Option<bool> _json = Output.JsonFlag();

    public IReadOnlyList<string> Examples =>
    [
        "rcnet backup --data site --out site.zip",
        "rcnet backup --db history.db --boards boards --out site.zip",
    ];

    public Command Build()
    {
        var command = new Command("backup", "Copy a whole site into one file. The site may be running.")
        {
            _data, _database, _boards, _out, _json,
        };
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
        return command;
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        DataFolder? data = parsed.GetValue(_data) is { } folder ? new DataFolder(folder) : null;
        (string? database, string? boards) = (parsed.GetValue(_database), parsed.GetValue(_boards));
        if (data is null && database is null && boards is null)
        {
            throw new InputException("Give --data FOLDER, or --db and --boards for a site that runs monitor.");
        }

        string file = parsed.GetRequiredValue(_out);
        SiteFiles site = SiteFiles.Gather(data, database, boards);
        BackupFile.Write(file, site, cancellation);
        if (parsed.GetValue(_json))
        {
            Output.Json(new { File = file, site.Parts });
        }
        else
        {
            Console.WriteLine($"{file} holds the site's {string.Join(", ", site.Parts)}.");
            Console.WriteLine("Keep it private: only its owner may read it, since keys and passwords are among them.");
        }

        return 0;
    }
}
