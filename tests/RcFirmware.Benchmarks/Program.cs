using RcFirmware.Benchmarks;

IBenchmark[] all =
[
    .. typeof(IBenchmark).Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
        .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
        .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal),
];

if (all.FirstOrDefault(benchmark => benchmark.Name == args.FirstOrDefault()) is not { } chosen)
{
    Console.Error.WriteLine("Name a benchmark:");
    Array.ForEach(all, benchmark => Console.Error.WriteLine($"  {benchmark.Name,-12}{benchmark.Summary}"));
    return 2;
}

return await chosen.RunAsync(args[1..]) ? 0 : 1;
