using System.CommandLine;
using RcFirmware.Core;

namespace RcFirmware.Cli;

/// <summary><c>--learn</c> and <c>--false-alarm-every</c>.</summary>
internal sealed class LearningFlags
{
    private static readonly TimeSpan UsualInterval = TimeSpan.FromDays(7);
    private static readonly TimeSpan ShortestInterval = TimeSpan.FromSeconds(10);

    private readonly Option<bool> _learn = new("--learn");
    private readonly Option<string> _every = TextFlag.Of(
        "--false-alarm-every", "TIME", "With --learn, the mean time between false alarms (default 7d).");

    /// <param name="description">What <c>--learn</c> does in this command.</param>
    public LearningFlags(Command command, string description)
    {
        _learn.Description = description;
        Array.ForEach<Option>([_learn, _every], command.Add);
    }

    /// <summary>The mean time between false alarms to learn for. Null without <c>--learn</c>.</summary>
    public TimeSpan? Interval(ParseResult parsed) => RecordingFlags.Duration(parsed, _every) switch
    {
        null => parsed.GetValue(_learn) ? UsualInterval : null,
        _ when !parsed.GetValue(_learn) => throw new InputException($"{_every.Name} needs {_learn.Name}."),
        var every when every < ShortestInterval =>
            throw new InputException($"{_every.Name} is too short to learn for. Give a time such as 24h or 7d."),
        var every => every,
    };
}
