using System.Text.RegularExpressions;
using System.Xml.Linq;
using RcFirmware.Testing;

namespace RcFirmware.Core.Tests.Portability;

/// <summary>dotnet cannot build the .nfproj files, so these catch the slips that an edit to them invites.</summary>
public sealed partial class ImageProjectTests
{
    [Theory]
    [InlineData("RcFirmware.Esp32.nfproj")]
    [InlineData("Core/RcFirmware.Core.nfproj")]
    [InlineData("SelfTest/RcFirmware.SelfTest.nfproj")]
    public void A_project_refers_to_just_the_packages_it_restores_and_to_the_mscorlib_that_the_tests_check(string project)
    {
        string path = Path.Combine(Checkout.Root, "firmware", "RcFirmware.Esp32", project);
        string[] restored = [.. XDocument.Load(Path.Combine(Path.GetDirectoryName(path), "packages.config")).Descendants("package")
            .Select(package => $"{package.Attribute("id").Value}.{package.Attribute("version").Value}")];
        XElement checkedCore = XDocument.Load(Path.Combine(Checkout.Root, "Directory.Packages.props")).Descendants("PackageVersion")
            .Single(package => package.Attribute("Include").Value == "nanoFramework.CoreLibrary");

        Assert.Equal(restored.Order(), PackageFolder().Matches(File.ReadAllText(path)).Select(match => match.Groups[1].Value).Distinct().Order());
        Assert.Contains("nanoFramework.CoreLibrary." + checkedCore.Attribute("Version").Value, restored);
    }

    [GeneratedRegex(@"packages\\([^\\]+)\\lib")]
    private static partial Regex PackageFolder();
}
