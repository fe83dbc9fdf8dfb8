using RcFirmware.Core;
using RcFirmware.Recordings.Reading;
using RcFirmware.Testing;

namespace RcFirmware.Recordings.Tests;

/// <summary>Writes recordings into a scratch folder and reads them back.</summary>
public abstract class RecordingFixture : IDisposable
{
    protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static double[] Readings(Recording recording, int node) =>
        [.. Enumerable.Range(0, recording.SlotCount).Select(slot => recording.Reading(node, slot))];

    /// <summary>A header, then one line for each index.</summary>
    protected static string Lines(string header, int count, Func<int, string> line) =>
        string.Join('\n', [header, .. Enumerable.Range(0, count).Select(line)]);

    protected Recording Read(string text, RecordingOptions options = null) => RecordingReader.Read([Folder.Write("a.csv", text)], options ?? new());

    protected string Refusal(string text, RecordingOptions options = null) => Assert.Throws<InputException>(() => Read(text, options)).Message;
}
