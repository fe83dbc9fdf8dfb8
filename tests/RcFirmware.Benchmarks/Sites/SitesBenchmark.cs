using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Benchmarks.Sites;

/// <summary>Calibrated nodes beside the slope rule, on four public sites. It prints Markdown.</summary>
internal sealed class SitesBenchmark : IBenchmark
{
    private const int RampCount = 92;
    private const double MostOverRival = 1.1;

    public string Name => "sites";

    public string Summary => "Four public sites, beside the slope rule. Give a folder that holds them, "
        + "then any of: goal, house, offices, outdoors, rooms.";

    public Task<bool> RunAsync(string[] arguments)
    {
        if (arguments is not [string folder, .. string[] chosen])
        {
            Console.Error.WriteLine("Give a folder that holds the recordings which docs/figures.md names.");
            return Task.FromResult(false);
        }

        bool met = !IsChosen("goal") || StatedChange(Site.Load("house", folder));
        string[] sites = [.. Site.Names.Where(IsChosen)];
        if (sites.Length > 0)
        {
            Console.WriteLine("| Site | Detector | False alarms | At every sensor | At one |\n|---|---|---|---|---|");
            met &= sites.Select(name => SmallestRamps(Site.Load(name, folder))).ToArray().All(ofSite => ofSite);
            Console.WriteLine();
        }

        return Task.FromResult((!IsChosen("rooms") || RoomEntries.Run(folder)) && met);

        bool IsChosen(string part) => chosen.Length == 0 || chosen.Contains(part);
    }

    public static void Describe(SettingsFile settings)
    {
        string[] keys = ["baseline", "drift", "shift", "clip", "threshold", "rise-factor", "fall-factor", "lone-shift"];
        Console.Error.WriteLine(string.Join("; ", keys.Select(key => $"{key} {settings.Text(key)}")));
    }

    private static bool StatedChange(Site house)
    {
        Recording rest = house.Rest;
        var ramps = new Ramps(rest, house.RampSlots, RampCount);
        SettingsFile settings = house.Calibrate(goalSize: 1);
        Describe(settings);
        Console.WriteLine($"| 1 °C over 30 minutes in the house | Found of {RampCount} | False alarms |");
        Console.WriteLine("|---|---|---|");
        (int found, int falseAlarms) = Row("The network", Ramps.Nodes(rest, settings));
        Row("The slope rule", new SlopeRule(house.Survey, house.RampSlots, onEach: false).On(rest, 1));
        Console.WriteLine();
        return found >= 88 && falseAlarms <= 21;

        (int, int) Row(string name, AlarmsOn detector)
        {
            (int Found, int FalseAlarms) row = (ramps.Found(detector, 1), detector(rest.Reading).Count());
            Console.WriteLine($"| {name} | {row.Found} | {row.FalseAlarms} |");
            return row;
        }
    }

    private static bool SmallestRamps(Site site)
    {
        Recording rest = site.Rest;
        var ramps = new Ramps(rest, site.RampSlots, RampCount);
        SettingsFile settings = site.Calibrate();
        Describe(settings);
        AlarmsOn ours = Ramps.Nodes(rest, settings);
        int falseAlarms = ours(rest.Reading).Count();
        double due = rest.Duration / site.Interval;
        double size = Row($"{site.Name}, {due:0} due", "The network, as calibrated", ours);
        Row("", "The slope rule, on the mean and on each sensor", Rival(onEach: true));
        return size <= MostOverRival * Row("", "The slope rule, on the mean alone", Rival(onEach: false), atOne: false);

        double Row(string first, string name, AlarmsOn detector, bool atOne = true)
        {
            Task<string> ofOne = Task.Run(() => atOne ? $"{ramps.Smallest(detector, atOne: true):0.00}" : "");
            double ofAll = ramps.Smallest(detector);
            int alarms = detector(rest.Reading).Count();
            Console.WriteLine($"| {first} | {name} | {alarms} | {ofAll:G3} | {ofOne.Result} |");
            return ofAll;
        }

        // Its threshold is set afterwards, to the lowest that gives no more false alarms than ours.
        AlarmsOn Rival(bool onEach)
        {
            var rule = new SlopeRule(site.Survey, site.RampSlots, onEach);
            (double low, double high) = (0.4, 4);
            while (high > 1.005 * low)
            {
                double factor = Math.Sqrt(low * high);
                int alarms = rule.On(rest, factor)(rest.Reading).Count();
                (low, high) = alarms > falseAlarms ? (factor, high) : (low, factor);
            }

            return rule.On(rest, high);
        }
    }
}
