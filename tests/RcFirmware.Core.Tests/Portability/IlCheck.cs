using Mono.Cecil;
using Mono.Cecil.Cil;

namespace RcFirmware.Core.Tests.Portability;

/// <summary>Reads an assembly compiled against nanoFramework's mscorlib, and lists what cannot run there.</summary>
internal static class IlCheck
{
    /// <summary>Checks the output of a project under <c>tests/Nano</c>, built in the same configuration as the tests.</summary>
    public static IReadOnlyList<Offence> OfProject(string project, string assembly, params string[] allowedAssemblies)
    {
        var tests = new DirectoryInfo(AppContext.BaseDirectory);
        return OfFile(Path.Combine(tests.Parent.Parent.FullName, project, tests.Name, assembly + ".dll"), allowedAssemblies);
    }

    /// <param name="allowedAssemblies">What it may refer to besides mscorlib.</param>
    public static IReadOnlyList<Offence> OfFile(string path, params string[] allowedAssemblies)
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.RemoveSearchDirectory(".");
        resolver.AddSearchDirectory(Path.GetDirectoryName(path));
        using var module = ModuleDefinition.ReadModule(path, new ReaderParameters { AssemblyResolver = resolver, ReadSymbols = true });

        IEnumerable<Offence> foreign = module.AssemblyReferences
            .Where(reference => reference.Name != "mscorlib" && !allowedAssemblies.Contains(reference.Name))
            .Select(reference => new Offence(Rule.ForeignAssembly, reference.Name));
        return [.. foreign.Concat(module.GetTypes().SelectMany(InType)).Distinct()];
    }

    private static IEnumerable<Offence> InType(TypeDefinition type) =>
    [
        .. DeclarationRules.Broken(type).Select(rule => new Offence(rule, type.FullName)),
        .. type.Fields.SelectMany(field => DeclarationRules.BrokenByUseOf(field.FieldType).Select(rule => new Offence(rule, Name(field)))),
        .. type.Methods.SelectMany(method => DeclarationRules.Broken(method).Select(rule => new Offence(rule, Name(method)))),
        .. type.Methods.Where(method => method.HasBody).SelectMany(InBody),
    ];

    private static IEnumerable<Offence> InBody(MethodDefinition method) =>
    [
        .. method.Body.Instructions.SelectMany(step => InstructionRules.Broken(step).Select(rule => At(rule, method, step))),
        .. UnsignedFlow.Misuses(method).Select(step => At(Rule.UnsignedAsSigned, method, step)),
        .. InitialiserOrder.EarlyReads(method).Select(field => new Offence(Rule.InitialiserOrder, $"{Name(method)} (uses {Name(field)})")),
    ];

    private static Offence At(Rule rule, MethodDefinition method, Instruction step)
    {
        SequencePoint? line = method.DebugInformation.SequencePoints.LastOrDefault(point => !point.IsHidden && point.Offset <= step.Offset);
        return new Offence(rule, line is null ? Name(method) : $"{Name(method)} ({Path.GetFileName(line.Document.Url)}:{line.StartLine})");
    }

    private static string Name(MemberReference member) => $"{member.DeclaringType.FullName}.{member.Name}";
}
