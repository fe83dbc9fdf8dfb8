using RcFirmware.Core;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>What a command line, or the page, alters in the remembered flags.</summary>
internal sealed record FlagChange(FlagValues Given, IReadOnlyList<string> Forgotten)
{
    private static readonly string[] BrokerLogin =
        ["--broker-user", "--broker-password", "--broker-tls", "--broker-ca"];

    public static FlagChange None { get; } = new(FlagValues.None, []);

    public IEnumerable<string> Names => Given.Names.Concat(Forgotten);

    /// <summary>
    /// A site has one broker, so naming one forgets the other kind. It also forgets the login, which must not be
    /// sent to a broker that it was not meant for.
    /// </summary>
    public FlagChange WithOneBroker(FlagValues remembered)
    {
        string[] forgotten = (Given.Has("--broker"), Given.Has(ServeFlags.Listen)) switch
        {
            (true, true) => throw new InputException($"Choose one of --broker and {ServeFlags.Listen}."),
            (true, _) when remembered.Has(ServeFlags.Listen) => [ServeFlags.Listen, .. BrokerLogin],
            (true, _) when (remembered["--broker"] ?? Given["--broker"]) != Given["--broker"] => BrokerLogin,
            (_, true) when remembered.Has("--broker") => ["--broker", .. BrokerLogin],
            _ => [],
        };
        return this with { Forgotten = [.. Forgotten.Union(forgotten).Except(Given.Names)] };
    }

    public FlagValues ApplyTo(FlagValues remembered) => remembered.Without(Forgotten).With(Given);
}
