using System.Globalization;
using System.Text.RegularExpressions;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Live.Boards;

/// <param name="Note">What made it, in a few words.</param>
internal sealed record SiteRevision(int Number, DateTime Time, string Note, bool Survey);

/// <summary>
/// Every revision of a site's settings, each in a settings file that holds no secret: <c>revisions/7.conf</c>.
/// </summary>
internal sealed partial class Revisions(string root)
{
    private const string Folder = "revisions";

    /// <summary>The file's path within the boards folder.</summary>
    public static string NameOf(int number) => Path.Combine(Folder, FormattableString.Invariant($"{number}.conf"));

    public static string TextOf(IEnumerable<Setting> settings, string note) =>
        FormattableString.Invariant(
            $"# {DateTime.UtcNow:s}Z {note.ReplaceLineEndings(" ")}\nformat = {SettingsFile.Format}\n")
        + SettingsText.Lines(settings.OrderBy(setting => setting.Node is not null));

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<SiteRevision> List() => [.. Numbers().Order().Select(Describe)];

    public SiteRevision? Find(int number) => File.Exists(PathOf(number)) ? Describe(number) : null;

    public Setting[] Read(int number) => File.Exists(PathOf(number))
        ? SettingsText.Load(PathOf(number)).ToArray()
        : throw new InputException($"There is no revision {number} in {Path.Combine(root, Folder)}.");

    public SettingsBasis? BasisOf(int number) => SettingsBasis.Load(PathOf(number));

    /// <summary>Whether that revision consists of just these settings, in any order.</summary>
    public bool Holds(int number, IEnumerable<Setting> settings) =>
        File.Exists(PathOf(number)) && SetOf(Read(number).Where(SiteSettings.IsChangeable)).SetEquals(SetOf(settings));

    public int Highest() => Numbers().DefaultIfEmpty().Max();

    private static HashSet<(string, string?, string)> SetOf(IEnumerable<Setting> settings) =>
        [.. settings.Select(setting => (setting.Key, setting.Node, setting.Value))];

    [GeneratedRegex(@"^# (\S+) (.*)")]
    private static partial Regex Heading();

    private string PathOf(int number) => Path.Combine(root, NameOf(number));

    private IEnumerable<int> Numbers()
    {
        string folder = Path.Combine(root, Folder);
        foreach (string path in Directory.Exists(folder) ? Directory.GetFiles(folder, "*.conf") : [])
        {
            if (int.TryParse(Path.GetFileNameWithoutExtension(path), CultureInfo.InvariantCulture, out int number)
                && path == PathOf(number))
            {
                yield return number;
            }
        }
    }

    private SiteRevision Describe(int number)
    {
        string text = TextFile.ReadAllText(PathOf(number));
        GroupCollection heading = Heading().Match(text).Groups;
        const DateTimeStyles InUtc = DateTimeStyles.AdjustToUniversal;
        if (!DateTime.TryParse(heading[1].Value, CultureInfo.InvariantCulture, InUtc, out DateTime time))
        {
            time = File.GetLastWriteTimeUtc(PathOf(number));
        }

        bool survey = SettingsFile.Parse(text, PathOf(number)).Switch("survey", false);
        return new SiteRevision(number, time, heading[2].Value, survey);
    }
}
