using System;

namespace RcFirmware.Core.Decisions;

/// <summary>
/// The ways in which a node's readings are still moving during an alarm. The numbers are part of the wire format.
/// </summary>
[Flags]
internal enum Directions
{
    None = 0,
    Up = 1,
    Down = 2,
}
