namespace RcFirmware.Testing;

/// <summary>The longest tests run a twenty-fifth of their length, unless <c>RCNET_LONG=1</c>.</summary>
public static class Effort
{
    public static int Of(int inFull) => Environment.GetEnvironmentVariable("RCNET_LONG") == "1" ? inFull : inFull / 25;
}
