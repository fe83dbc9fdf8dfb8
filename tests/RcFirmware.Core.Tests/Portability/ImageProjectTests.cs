using System.Text.RegularExpressions;
using System.Xml.Linq;
using RcFirmware.Testing;

namespace RcFirmware.Core.Tests.Portability;

/// <summary>The images are built by dotnet from one set of projects, and by Visual Studio from another. They must agree.</summary>
public sealed partial class ImageProjectTests
{
    private const string Standard = "Esp32/RcFirmware.Esp32.Image.csproj";
    private const string Small = "Small/RcFirmware.Esp32.Small.Image.csproj";

    private static readonly string Image = Path.Combine(Checkout.Root, "firmware", "image");
    private static readonly string Studio = Path.Combine(Checkout.Root, "firmware", "RcFirmware.Esp32");

    public static TheoryData<string, string> Projects => new()
    {
        { "RcFirmware.Esp32.nfproj", Standard },
        { "Core/RcFirmware.Core.nfproj", "Core/RcFirmware.Core.Image.csproj" },
        { "SelfTest/RcFirmware.SelfTest.nfproj", "SelfTest/RcFirmware.SelfTest.Image.csproj" },
    };

    [Theory]
    [MemberData(nameof(Projects))]
    public void Both_use_the_same_packages_in_the_same_versions(string nfproj, string csproj)
    {
        string studio = Path.Combine(Studio, nfproj);
        string[] lists = [Path.Combine(Checkout.Root, "Directory.Packages.props"), Path.Combine(Image, "Directory.Packages.props")];
        var versions = lists.SelectMany(list => XDocument.Load(list).Descendants("PackageVersion"))
            .ToDictionary(package => package.Attribute("Include").Value, package => package.Attribute("Version").Value);
        string[] expected =
        [
            .. Items(Path.Combine(Image, csproj), "PackageReference")
                .Concat(Items(Path.Combine(Image, "Mscorlib.props"), "PackageReference"))
                .Select(id => $"{id}.{versions[id]}").Order(),
        ];

        IEnumerable<string> restored = XDocument.Load(Path.Combine(Path.GetDirectoryName(studio), "packages.config")).Descendants("package")
            .Select(package => $"{package.Attribute("id").Value}.{package.Attribute("version").Value}");
        IEnumerable<string> referenced = PackageFolder().Matches(File.ReadAllText(studio)).Select(match => match.Groups[1].Value);

        Assert.Equal(expected, restored.Order());
        Assert.Equal(expected, referenced.Distinct().Order());
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void Both_make_the_same_assembly_from_the_same_sources(string nfproj, string csproj)
    {
        (string studio, string image) = (Path.Combine(Studio, nfproj), Path.Combine(Image, csproj));
        string name = AssemblyOf(image);

        Assert.Equal(name, Property(studio, "AssemblyName"));
        Assert.Equal(Property(studio, "OutputType"), Property(image, "OutputType") ?? "Library");
        Assert.Equal(Sources(studio, name), Sources(image, name));
        Assert.Equal(Items(studio, "ProjectReference").Select(AssemblyOf), Items(image, "ProjectReference").Select(AssemblyOf));
        Assert.Contains(csproj, File.ReadAllText(Path.Combine(Image, "RcFirmware.Image.slnx")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("LangVersion", "firmware/image/Mscorlib.props")]
    [InlineData("Nullable", "Directory.Build.props")]
    [InlineData("Optimize", "Directory.Build.props")]
    public void Both_compile_alike(string property, string file) =>
        Assert.Equal(
            Property(Path.Combine(Checkout.Root, file), property) ?? "unset",
            Property(Path.Combine(Studio, "Nano.props"), property));

    [Fact]
    public void Only_the_standard_image_has_M2Mqtt_and_Bmxx80()
    {
        string[] libraries = ["nanoFramework.Iot.Device.Bmxx80", "nanoFramework.M2Mqtt"];

        Assert.Empty(libraries.Except(Items(Path.Combine(Image, Standard), "PackageReference")));
        Assert.Empty(libraries.Intersect(Items(Path.Combine(Image, Small), "PackageReference")));
        Assert.Contains(Small, File.ReadAllText(Path.Combine(Image, "RcFirmware.Image.slnx")), StringComparison.Ordinal);
    }

    // Without that, dotnet refuses to restore it.
    [Fact]
    public void A_package_that_names_its_framework_is_allowed_for()
    {
        string[] frameworks =
        [
            .. Elements(Path.Combine(Studio, "RcFirmware.Esp32.nfproj"), "HintPath")
                .Select(path => path.Value.Split('\\')[^2]).Where(folder => folder != "lib").Distinct(),
        ];

        Assert.Equal(frameworks, Property(Path.Combine(Image, Standard), "AssetTargetFallback").Split(';'));
    }

    [Fact]
    public void The_images_differ_in_two_adapters()
    {
        string[] standard = Files(Standard);
        string[] small = Files(Small);

        Assert.Equal(["BrokerClient.cs", "Sensor.cs"], standard.Except(small).Select(Path.GetFileName).Order());
        Assert.Equal(["BrokerClient.cs", "Sensor.cs"], small.Except(standard).Select(Path.GetFileName).Order());

        static string[] Files(string project) =>
            [.. Sources(Path.Combine(Image, project), "").SelectMany(all => Directory.GetFiles(Path.GetDirectoryName(all), "*.cs"))];
    }

    // With those of Board.props, if the file imports it.
    private static IEnumerable<XElement> Elements(string file, string name)
    {
        IEnumerable<XElement> own = XDocument.Load(file).Descendants().Where(element => element.Name.LocalName == name);
        bool isBoard = File.ReadAllText(file).Contains("../Board.props", StringComparison.Ordinal);
        return isBoard ? own.Concat(Elements(Path.Combine(Image, "Board.props"), name)) : own;
    }

    private static string Property(string file, string name) => Elements(file, name).SingleOrDefault()?.Value;

    private static IEnumerable<string> Items(string file, string name) =>
        Elements(file, name).Select(item => item.Attribute("Include").Value.Replace('\\', '/'));

    private static string AssemblyOf(string project) =>
        Path.GetFileNameWithoutExtension(project).Replace(".Image", "", StringComparison.Ordinal);

    private static string[] Sources(string project, string assembly) =>
    [
        .. Items(project, "Compile")
            .Select(pattern => pattern.Replace("$(Sources)", "../../" + assembly, StringComparison.Ordinal))
            .Select(pattern => Path.GetFullPath(pattern, Path.GetDirectoryName(project))).Order(),
    ];

    [GeneratedRegex(@"packages\\([^\\]+)\\lib")]
    private static partial Regex PackageFolder();
}
