using System.Text.RegularExpressions;
using System.Xml.Linq;
using RcFirmware.Testing;

namespace RcFirmware.Core.Tests.Portability;

/// <summary>The images are built by dotnet from one set of projects, and by Visual Studio from another. They must agree.</summary>
public sealed partial class ImageProjectTests
{
    private static readonly string Image = Path.Combine(Checkout.Root, "firmware", "image");
    private static readonly string Studio = Path.Combine(Checkout.Root, "firmware", "RcFirmware.Esp32");

    public static TheoryData<string, string> Projects => new()
    {
        { "RcFirmware.Esp32.nfproj", "Esp32/RcFirmware.Esp32.Image.csproj" },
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
        Assert.Equal(expected, referenced.Order());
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

    private static IEnumerable<XElement> Elements(string file, string name) =>
        XDocument.Load(file).Descendants().Where(element => element.Name.LocalName == name);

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
