using System;

namespace RcFirmware.SelfTest;

/// <summary>Shows whether a board computes exactly what the desktop does. It needs no sensor or settings.</summary>
public static class Program
{
    /// <summary>What the desktop computes. A desktop test keeps it true.</summary>
    public const string ExpectedDigest = "575D23DEAA96EB9D";

    public static void Main()
    {
        // The interpreter ends a thread that throws without a word.
        try
        {
            var digest = new Digest();
            foreach (Scenario scenario in Scenario.All())
            {
                scenario.Run(digest);
                Console.WriteLine(digest.ToString() + " after " + scenario.Name);
            }

            new LoneStation(digest).Run();
            Console.WriteLine(digest.ToString() + " after a station's messages");
            Console.WriteLine(digest.ToString() == ExpectedDigest ? "PASSED" : "FAILED: expected " + ExpectedDigest);
        }
        catch (Exception error)
        {
            Console.WriteLine("FAILED: " + error.ToString());
        }
    }
}
