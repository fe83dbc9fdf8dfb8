namespace RcFirmware.Benchmarks;

/// <summary>Core's memory on the desktop, measured on whole stations with signed frames and a broker that is away.</summary>
internal sealed class CoreMemory : IBenchmark
{
    private const int Neighbours = 32;
    private const int HeldTarget = 16 * 1024;
    private const int Slots = 1000;

    public string Name => "core";

    public string Summary => "Bytes that Core allocates per slot and frame, and holds with 32 neighbours.";

    public Task<bool> RunAsync(string[] arguments)
    {
        // None of these decides during the run: a decision is a message, which is allocated.
        string[] tasks =
        [
            "statistic = sum", "statistic = hybrid", "statistic = bank", "task = sprt\nshift = 0.001",
            "task = fss\nsamples = 1e6", "task = estimate", "rule = totals",
        ];
        List<(long Allocated, long Held, bool Met)> results = [];
        Console.WriteLine($"{"",-32}{"neighbours",11}{"frames",9}{"allocated (0)",15}{$"held ({HeldTarget})",14}");
        foreach (string task in tasks)
        {
            results.AddRange(Measure(task, "broadcast"), Measure(task, "unicast"));
        }

        (long allocated, long held) = (results.Max(each => each.Allocated), results.Max(each => each.Held));
        Target.Report($"Held with {Neighbours} neighbours", $"{held:N0} bytes", "at most 16 KB", held <= HeldTarget);
        Target.Report($"Allocated in {Slots:N0} slots", $"{allocated:N0} bytes", "none", allocated == 0);
        return Task.FromResult(results.TrueForAll(each => each.Met));
    }

    private static (long Allocated, long Held, bool Met) Measure(string task, string link)
    {
        var star = new CoreStar(Neighbours, $"{task}\nlink = {link}");
        star.Run(Slots);
        long frames = star.Frames;
        long before = GC.GetAllocatedBytesForCurrentThread();
        star.Run(Slots);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        frames = star.Frames - frames;
        int neighbours = star.HubNeighbours;

        long withHub = LiveBytes();
        star.DropHub();
        long held = withHub - LiveBytes();
        GC.KeepAlive(star);

        bool met = allocated == 0 && held is > 0 and <= HeldTarget && neighbours == Neighbours;
        Console.WriteLine($"{task.Split('\n')[0] + ", " + link,-32}{neighbours,11}{frames,9}{allocated,15}{held,14}  {(met ? "met" : "MISSED")}");
        return (allocated, held, met);
    }

    // GetTotalMemory is off by up to one allocation buffer of 8 KB.
    private static long LiveBytes()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect();
        return GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes;
    }
}
