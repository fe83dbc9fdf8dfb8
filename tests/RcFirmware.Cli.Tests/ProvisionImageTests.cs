using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class ProvisionImageTests : IDisposable
{
    private const string Standard = "standard: RcFirmware.Esp32.bin";
    private const string Small = "small: RcFirmware.Esp32.Small.bin";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_new_site_gets_the_standard_image_but_for_a_C3_and_a_choice_is_remembered()
    {
        _folder.Write("site.conf", "quantity = temperature\nthreshold = 7\nchip.porch = c3");

        Assert.Equal([Standard, Standard, Small], Images("hall", "attic", "porch", "--config", "site.conf"));
        string before = File.ReadAllText(_folder.PathOf("boards/attic.conf"));
        Images("attic", "--image", "small");

        Assert.Equal([Standard, Small, Small, Standard], Images("shed"));
        Assert.Equal(before, File.ReadAllText(_folder.PathOf("boards/attic.conf")));
    }

    [Fact]
    public void A_released_folder_keeps_the_small_image_until_it_is_given_the_other()
    {
        Directory.CreateDirectory(_folder.PathOf("boards"));
        _folder.Write("boards/provision.conf", "format = 1\nkey = none\nquantity = temperature\nthreshold = 7\nnode-id.hall = 1");

        Assert.Equal([Small, Small], Images("porch"));
        Assert.Equal([Standard, Standard], Images("--image", "standard"));
    }

    [Fact]
    public void A_released_folder_gets_no_key_that_its_boards_would_refuse_until_an_image_is_chosen()
    {
        Directory.CreateDirectory(_folder.PathOf("boards"));
        string site = _folder.Write("boards/provision.conf", "format = 1\nkey = none\nquantity = temperature\nthreshold = 7\nnode-id.hall = 1");
        _folder.Write("new.conf", "threshold = 9\nfall-factor = 0.5");

        Assert.Contains("newer keys are left out", Rcnet.Run(_folder.Root, "provision", "--config", "new.conf").Succeeded().Error);
        Assert.DoesNotContain("fall-factor", File.ReadAllText(site));

        Images("--image", "small");
        Images("--config", "new.conf");
        Assert.Contains("fall-factor = 0.5", File.ReadAllText(site));
    }

    [Fact]
    public void An_unknown_image_is_refused_before_anything_is_written()
    {
        Rcnet.Result result = Rcnet.Run(_folder.Root, "provision", "hall", "--quantity", "temperature", "--threshold", "7", "--image", "big");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("standard or small, not 'big'", result.Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(_folder.PathOf("boards")));
    }

    private string[] Images(params string[] arguments) =>
    [
        .. Rcnet.Run(_folder.Root, ["provision", "--json", .. arguments]).Json().GetProperty("boards").EnumerateArray()
            .Select(board => $"{board.GetProperty("image")}: {Path.GetFileName(board.GetProperty("commands")[1].GetString())}"),
    ];
}
