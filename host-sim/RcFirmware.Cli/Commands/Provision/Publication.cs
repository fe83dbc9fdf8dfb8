using RcFirmware.Core;
using RcFirmware.Live.Boards;

namespace RcFirmware.Cli.Commands.Provision;

/// <summary>What <c>--publish</c> came to, board by board.</summary>
internal sealed record Publication(int Revision, IReadOnlyList<Publication.Answer> Boards)
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(30);

    /// <summary>Whether a board that is online, and takes settings over the air, does not run these.</summary>
    public bool Failed => Boards.Any(board => board.Uptake is Uptake.Refused or Uptake.NoAnswer);

    /// <summary>Refuses, before anything is written, what could never be published.</summary>
    public static void RequirePossible(SiteSettings network)
    {
        if (!network.Of(network.Boards[0]).Any(setting => setting is { Key: "broker", Value.Length: > 0 }))
        {
            throw new InputException("--publish goes through the boards' broker, and they have none. Give --broker, "
                + "and deploy their files.");
        }

        if (string.Equals(network.Find("key")?.Value, "none", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                "--publish signs the settings with the network's key, so it cannot go with key = none.");
        }
    }

    public static async Task<Publication> RunAsync(SavedSite site, CancellationToken cancellation)
    {
        if (site.NeedCable.Count > 0)
        {
            Output.Warn($"{string.Join(", ", site.NeedCable)}: new, or changed in a way that cannot go over the air. "
                + "Run 'rcnet provision' without --publish for the commands that deploy the files by cable.");
        }

        using var sender = new SettingsSender(site, site.Stations[0].Broker!) { SendsAgain = true };
        await sender.PublishAsync(cancellation);
        Console.Error.WriteLine(
            $"Published revision {site.Settings.Revision}. Waiting for the boards that are online...");
        await sender.AwaitAnswersAsync(Timeout, cancellation);
        return new Publication(
            site.Settings.Revision, [.. sender.Deliveries.Select(delivery => Answer.Of(delivery, site.Settings))]);
    }

    public void Print()
    {
        foreach (Answer board in Boards)
        {
            Console.WriteLine(Words.Printable($"{board.Name}: {Describe(board)}"));
        }
    }

    private string Describe(Answer board) => board.Uptake switch
    {
        Uptake.Running => $"runs revision {Revision}.",
        Uptake.Offline => $"offline. It will take revision {Revision} when it returns.",
        Uptake.Refused => $"refused revision {Revision}: {board.Reason?.TrimEnd('.')}.",
        Uptake.NotAccepted => "takes no settings over the air. Run 'rcnet provision --remote-settings on', "
            + "and deploy the present firmware and its file by cable once.",
        _ when board.Reason is null => $"is online, but has not reported revision {Revision}. "
            + "Check that the broker's access rules let it read rcnet-settings/#.",
        _ => $"is online, but has not reported revision {Revision}: {board.Reason.TrimEnd('.')}.",
    };

    internal sealed record Answer(string Name, Uptake Uptake, string? Reason)
    {
        public static Answer Of(Delivery delivery, SiteSettings site) => new(
            delivery.Node.Name,
            delivery.Uptake == Uptake.Offline && !site.Accepts(delivery.Node.Name)
                ? Uptake.NotAccepted
                : delivery.Uptake,
            delivery.Uptake == Uptake.Running ? null : delivery.Reason);
    }
}
