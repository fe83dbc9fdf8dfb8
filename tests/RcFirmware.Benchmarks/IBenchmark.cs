namespace RcFirmware.Benchmarks;

/// <summary>One measurement of speed or memory, chosen by name on the command line.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Summary { get; }

    /// <summary>Prints each figure beside its target, and says whether all were met.</summary>
    Task<bool> RunAsync(string[] arguments);
}
