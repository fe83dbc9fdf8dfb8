namespace RcFirmware.Core.Hosting;

/// <summary>Collects and compacts a board's heap, and gives the bytes that are free.</summary>
internal delegate int HeapMeter();
