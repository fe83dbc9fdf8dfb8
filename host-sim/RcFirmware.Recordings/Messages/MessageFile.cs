using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>A file with a message on each line.</summary>
/// <param name="rewind">Gives the text from its start.</param>
internal sealed class MessageFile(string path, Func<TextReader> rewind)
{
    public const string HowToCapture = "mosquitto_sub -F '%I %t %p' captures each message's time and topic.";

    private const int LinesJudged = 200;
    private const int MostTopics = 100_000;

    public string Path => path;

    /// <summary>Whether most lines at the start of a file are messages.</summary>
    public static bool IsOne(string opening)
    {
        string[] lines =
            [.. opening.Split('\n', '\r').Where(line => line.Trim() is not ([] or ['#', ..])).TakeLast(LinesJudged)];
        return lines.Count(line => Message.Parse(line) is not null) > lines.Length / 2;
    }

    public bool HasTopics() => Messages().Take(LinesJudged).Any(each => each.Message.Topic.Length > 0);

    /// <summary>Each call starts again.</summary>
    /// <param name="warnings">If given, the lines that are no messages are judged at the end.</param>
    public IEnumerable<(int Line, Message Message)> Messages(List<string>? warnings = null)
    {
        (Faults damaged, Faults others) = (new(path), new(path));
        HashSet<string> topics = [];
        int count = 0;
        TextReader text = rewind();
        for (int line = 1; text.ReadLine() is string content; line++)
        {
            if (content.Trim() is [] or ['#', ..] or "[" or "]")
            {
                continue;
            }

            Message? message = Message.Parse(content, topics);
            if (message is null && LeadingTime.Of(content) is not { Rest: "" })
            {
                others.Add(line, $"{Cell.Quote(content)} is not a message");
            }
            else if (message is { Fields: null } && !Topics.IsService(message.Topic))
            {
                const string Advice = "Each message must be on one line, as jq -c writes it.";
                damaged.Add(line, $"{Cell.Quote(message.Payload)} is not whole JSON", Advice);
            }
            else if (message is { Fields: not null })
            {
                count++;
                _ = topics.Count < MostTopics && message.Topic.Length > 0 && topics.Add(message.Topic);
                yield return (line, message);
            }
        }

        if (warnings is not null)
        {
            damaged.Report(count, "messages", warnings);
            others.Warn("lines", warnings);
        }
    }
}
