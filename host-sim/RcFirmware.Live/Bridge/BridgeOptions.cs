using RcFirmware.Desktop.Messages;

namespace RcFirmware.Live.Bridge;

/// <param name="Fields">Each has a quantity of its own.</param>
/// <param name="StaleAfter">How long a report stands.</param>
internal sealed record BridgeOptions(IReadOnlyList<string> Topics, IReadOnlyList<Field> Fields, TimeSpan StaleAfter)
    : ReaderOptions(Topics, Fields);

/// <summary>Something that the bridge's user should know.</summary>
internal sealed record BridgeNote(string Text) : NodeEvent;
