using System.Text;
using System.Text.RegularExpressions;
using RcFirmware.Core;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings.Columns;
using RcFirmware.Recordings.Messages;
using RcFirmware.Recordings.Slots;
using RcFirmware.Recordings.Sources;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Reading;

/// <summary>Reads one file, of whatever kind its contents show it to be.</summary>
internal static partial class RecordingFile
{
    private const int OpeningCharacters = 1 << 16;

    /// <param name="alone">It is the recording's only file.</param>
    public static List<Series> Read(string path, RecordingOptions options, bool alone, List<string> warnings)
    {
        List<Series> SeriesOf(RowSource source) => options.IsForCaptures && source is not BrokerCapture
            ? throw new InputException($"{path} is no capture of sensors' topics, so --topic, --ignore, --scale and "
                + "keys given with = do not apply. Choose with --columns and --value-column.")
            : SeriesReader.Read(new Table(source, warnings), source.Refine(options), alone, warnings);

        using Stream bytes = TextFile.OpenBytes(path, RecordingLimits.FileBytes);
        if (Workbook.IsOne(bytes))
        {
            using var workbook = new Workbook(path, bytes, options.Sheet, warnings);
            return SeriesOf(workbook);
        }

        RefuseGossip(bytes, path);
        using StreamReader text = TextFile.Decode(bytes, path);
        char[] buffer = new char[OpeningCharacters];
        string opening = new(buffer, 0, text.ReadBlock(buffer));
        if (MessageFile.IsOne(opening) && !IsOneDocument(opening))
        {
            var file = new MessageFile(path, () => RowSource.Rewind(text));
            MessageSource? capture = BrokerCapture.Of(file, options, warnings);
            return SeriesOf(capture ?? new MessageLog(file, options, warnings));
        }

        return IsOneDocument(opening)
            ? throw new InputException($"{path} is JSON, but not with one message on each line. "
                + "jq -c '.[]' turns a list of messages into such lines, and jq -c . a series of them.")
            : SeriesOf(new DelimitedText(path, text, opening));
    }

    private static void RefuseGossip(Stream bytes, string path)
    {
        byte[] opening = new byte[OpeningCharacters];
        bytes.ReadAtLeast(opening, opening.Length, throwOnEndOfStream: false);
        bytes.Position = 0;

        // A frame starts with its version, which is no character of text.
        if (GossipFrame().IsMatch(Encoding.Latin1.GetString(opening)))
        {
            throw new InputException($"{path} holds the nodes' binary gossip among their messages. "
                + "Keep only the messages with grep -a rcnet/, or capture only the topic 'rcnet/#'.");
        }
    }

    // A list on one line, or objects spread over several.
    private static bool IsOneDocument(string opening) =>
        opening.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            is ["{", ..] or ["[", "{", ..] or [['[', '{', ..]];

    [GeneratedRegex(@"rcnet-gossip/.+/\d+ [\x01-\x08]")]
    private static partial Regex GossipFrame();
}
