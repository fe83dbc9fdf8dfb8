using System.Globalization;
using RcFirmware.Core;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Boards;

/// <summary>
/// One change to a boards folder, which is locked meanwhile. Alter <see cref="Settings"/>, then <see cref="Save"/>.
/// </summary>
internal sealed class SiteEdit : IDisposable
{
    private readonly string _root;
    private readonly SiteFolder _folder;
    private readonly Revisions _revisions;
    private readonly IDisposable? _lock;

    /// <param name="root">A boards folder, or a new or empty one.</param>
    public SiteEdit(string root)
    {
        (_root, _folder, _revisions) = (root, new SiteFolder(root), new Revisions(root));
        _lock = _folder.Exists ? FolderLock.Take(root) : null;
        try
        {
            Settings = _folder.Remembered();
            Images = IsNew ? new ImageChoices() : ImageChoices.Read(root);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public SiteSettings Settings { get; }

    public ImageChoices Images { get; }

    public bool IsNew => _lock is null;

    /// <summary>
    /// A number for the revision, in place of the next. Giving one makes a revision though nothing has changed.
    /// </summary>
    public int? AskedRevision { get; set; }

    /// <summary>Whether to number the settings even if no board takes them over the air.</summary>
    public bool NeedsRevision { get; set; }

    /// <summary>Whether to make a revision even if nothing has changed.</summary>
    public bool IsAlwaysNew { get; set; }

    public void GoBack(int revision) => Settings.Restore(_revisions.Read(revision), _revisions.BasisOf(revision));

    /// <summary>Keeps a text in the folder, and says whether it differs from that kept under the name before.</summary>
    public bool Remember(string name, string text)
    {
        _folder.Add(name, text);
        return !_folder.Holds(name, text);
    }

    /// <summary>Checks every board's settings, and only then writes them.</summary>
    /// <param name="note">What to call the revision, if this makes one.</param>
    public SavedSite Save(string note)
    {
        if (Settings.Find("broker-ca") is { } authority)
        {
            Settings.Set("broker-ca", _folder.AddAuthority(authority));
        }

        Settings.FollowGoal();
        Number(note);
        List<StationSettings> stations = [];
        List<BoardFiles> boards = [];
        foreach (string name in Settings.Boards)
        {
            if (Settings.IsBridged)
            {
                stations.Add(Settings.Resolve(name, file => new StationSettings(file)).Settings);
                continue;
            }

            (string text, BoardSettings board) = Settings.Resolve(name, file => new BoardSettings(file));
            stations.Add(board.Station);
            boards.Add(_folder.AddBoard(board, Images.Of(board), text));
        }

        RequireOwnIds(stations);
        if (Settings.IsBridged)
        {
            _folder.MarkBridged();
        }
        else
        {
            RequireCountable(stations);
            _folder.AddImages(Images);
        }

        _folder.AddNetwork(Settings.Text());
        string? previous = _folder.Write();
        if (IsNew)
        {
            // Made now, so that a later run that fails leaves the folder just as it was.
            FolderLock.Take(_root).Dispose();
        }

        return new SavedSite(Settings, stations, boards, previous);
    }

    public void Dispose() => _lock?.Dispose();

    private static void RequireOwnIds(List<StationSettings> stations)
    {
        if (stations.GroupBy(station => station.Node.Id).FirstOrDefault(group => group.Count() > 1) is { } twins)
        {
            string names = string.Join(" and ", twins.Select(station => station.Node.Name));
            throw new InputException($"{names} share the node-id {twins.Key}.");
        }
    }

    private static void RequireCountable(List<StationSettings> stations)
    {
        if (stations.Count > DetectionSettings.MaxTotalsNodes
            && stations[0].Node.Detection is { Rule: SharingRule.Totals, Statistic: not PageStatistic.Bank })
        {
            throw new InputException(
                $"rule = totals serves at most {DetectionSettings.MaxTotalsNodes} boards, not {stations.Count}.");
        }
    }

    // Even an unpublished change is numbered, so that a file deployed by cable outranks earlier messages.
    private void Number(string note)
    {
        int current = Settings.Revision;
        if (current == 0 && AskedRevision is null && !NeedsRevision && !Settings.Boards.Any(Settings.Accepts))
        {
            return;
        }

        if (!IsAlwaysNew && (AskedRevision ?? current) == current && _revisions.Holds(current, Settings.Changeable))
        {
            return;
        }

        int highest = Math.Max(current, _revisions.Highest());
        int next = AskedRevision ?? (highest + 1);
        if (next <= highest)
        {
            throw new InputException($"The new revision must be above {highest}, since boards ignore an older one.");
        }

        Settings.Set("revision", next.ToString(CultureInfo.InvariantCulture));
        _folder.Add(Revisions.NameOf(next), Revisions.TextOf(Settings.Changeable, note) + Settings.BasisLines);
    }
}

/// <param name="Stations">Every node's settings, in the order of their ids.</param>
/// <param name="Boards">Their files. A bridge's nodes have none.</param>
/// <param name="Previous">The folder that the replaced files were copied to, if there were any.</param>
internal sealed record SavedSite(
    SiteSettings Settings, IReadOnlyList<StationSettings> Stations, IReadOnlyList<BoardFiles> Boards, string? Previous)
{
    public IReadOnlyList<string> NeedCable =>
        [.. Boards.Where(files => files.NeedsCable).Select(files => files.Board.Station.Node.Name)];
}
