using System;

namespace RcFirmware.Core;

/// <summary>Something the user supplied is wrong. The message names the place and the cause.</summary>
public sealed class InputException(string message) : Exception(message);
