using System.Text.Json;
using System.Text.Json.Serialization;
using RcFirmware.Core;
using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Boards;

/// <summary>
/// Which image each board of a site is flashed with. It is no setting: a board never reads it, and an older board
/// would refuse the key.
/// </summary>
internal sealed class ImageChoices
{
    public const string FileName = "images.json";

    private const int CurrentFormat = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    public int Format { get; init; } = CurrentFormat;

    /// <summary>For a board that has no choice of its own, and is no C3.</summary>
    public FirmwareImage Default { get; set; }

    public Dictionary<string, FirmwareImage> Boards { get; init; } = [];

    /// <summary>The folder is from an earlier release, and no image has been chosen for all its boards since.</summary>
    public bool MayHaveOldFirmware { get; set; }

    /// <summary>Whether a folder without the file means the same.</summary>
    [JsonIgnore]
    public bool IsImplied => MayHaveOldFirmware && Boards.Count == 0;

    /// <summary>Of a folder that exists. One without the file is older than the standard image.</summary>
    public static ImageChoices Read(string folder)
    {
        string path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            return new ImageChoices { Default = FirmwareImage.Small, MayHaveOldFirmware = true };
        }

        try
        {
            ImageChoices? read = JsonSerializer.Deserialize<ImageChoices>(File.ReadAllText(path), Json);
            return read is { Format: CurrentFormat }
                ? read
                : throw new InputException($"{path} is not in format {CurrentFormat}. Use the rcnet that wrote it.");
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"{path} line {error.LineNumber + 1} cannot be read. An image is \"standard\" or \"small\".");
        }
    }

    public FirmwareImage Of(BoardSettings board) =>
        Boards.GetValueOrDefault(board.Station.Node.Name, board.Chip == Chip.C3 ? FirmwareImage.Small : Default);

    /// <param name="boards">None means all, and those that are added later.</param>
    public void Choose(FirmwareImage image, IReadOnlyList<string> boards)
    {
        if (boards.Count == 0)
        {
            Default = image;
            MayHaveOldFirmware = false;
            Boards.Clear();
        }

        foreach (string board in boards)
        {
            Boards[board] = image;
        }
    }

    public string Text() => JsonSerializer.Serialize(this, Json) + "\n";
}
