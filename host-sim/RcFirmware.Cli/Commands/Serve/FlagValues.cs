using System.Collections.Immutable;
using System.CommandLine;
using System.CommandLine.Parsing;
using RcFirmware.Core;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>Flags as they were typed: each name, with its dashes, and its values. A bare switch has none.</summary>
internal sealed class FlagValues
{
    private readonly ImmutableSortedDictionary<string, string[]> _values;

    public FlagValues(IEnumerable<KeyValuePair<string, string[]>> values) =>
        _values = values.ToImmutableSortedDictionary(StringComparer.Ordinal);

    public static FlagValues None { get; } = new([]);

    public IReadOnlyDictionary<string, string[]> All => _values;

    public IEnumerable<string> Names => _values.Keys;

    /// <summary>The last value of a flag, or null if it has none.</summary>
    public string? this[string name] => _values.GetValueOrDefault(name)?.LastOrDefault();

    public static FlagValues TypedIn(ParseResult parsed) => new(parsed.CommandResult.Children
        .OfType<OptionResult>()
        .Where(flag => !flag.Implicit)
        .Select(flag => KeyValuePair.Create(flag.Option.Name, flag.Tokens.Select(token => token.Value).ToArray())));

    public bool Has(string name) => _values.ContainsKey(name);

    public FlagValues With(string name, params string[] values) => new(_values.SetItem(name, values));

    public FlagValues With(FlagValues others) => new(_values.SetItems(others._values));

    public FlagValues WithDefault(string name, string? value) => Has(name) || value is null ? this : With(name, value);

    public FlagValues Without(params IEnumerable<string> names) => new(_values.RemoveRange(names));

    public FlagValues Only(Func<string, bool> wanted) => new(_values.Where(flag => wanted(flag.Key)));

    /// <summary>Changes the values of some of the flags.</summary>
    public FlagValues Map(Func<string, bool> chosen, Func<string, string> change) =>
        Only(chosen).All.Aggregate(this, (flags, flag) => flags.With(flag.Key, [.. flag.Value.Select(change)]));

    /// <summary>Those that the other set lacks, or has with other values.</summary>
    public FlagValues Unlike(FlagValues other) =>
        Only(name => !other._values.TryGetValue(name, out string[]? values) || !values.SequenceEqual(_values[name]));

    public bool SameAs(FlagValues? other) => other?._values.Count == _values.Count && !Unlike(other).Names.Any();

    /// <summary>Parses them as if they had been typed after the command, which must have them all.</summary>
    public ParseResult ParseWith(Command command)
    {
        ParseResult parsed = command.ParseAsTyped([.. Names.SelectMany(WordsOf)]);
        return parsed.Errors is [var first, ..] ? throw new InputException(first.Message) : parsed;
    }

    // Joined to its flag, a value that looks like a flag is still a value.
    private IEnumerable<string> WordsOf(string name) =>
        _values[name].Select(value => $"{name}={value}").DefaultIfEmpty(name);
}
