using Mono.Cecil;

namespace RcFirmware.Core.Tests.Portability;

/// <summary>The rules that a type, a signature or a local variable can break.</summary>
internal static class DeclarationRules
{
    public static IEnumerable<Rule> Broken(TypeDefinition type) =>
        type.Interfaces.Select(implemented => implemented.InterfaceType).Append(type.BaseType).Append(type).SelectMany(BrokenByUseOf);

    public static IEnumerable<Rule> Broken(MethodDefinition method)
    {
        if (method.DeclaringType.IsInterface && method.HasBody && method.IsVirtual)
        {
            yield return Rule.DefaultInterfaceMethod;
        }

        if (method.IsVirtual && method.IsNewSlot && Inherits(method.DeclaringType.BaseType?.Resolve(), method))
        {
            yield return Rule.HiddenVirtual;
        }

        IEnumerable<TypeReference> locals = method.Body?.Variables.Select(local => local.VariableType) ?? [];
        foreach (Rule rule in BrokenByUseOf(method).Concat(locals.SelectMany(BrokenByUseOf)))
        {
            yield return rule;
        }
    }

    public static IEnumerable<Rule> BrokenByUseOf(MethodReference method) =>
        method.IsGenericInstance || method.HasGenericParameters
            ? [Rule.Generics]
            : method.Parameters.Select(parameter => parameter.ParameterType)
                .Append(method.ReturnType).Append(method.DeclaringType).SelectMany(BrokenByUseOf);

    public static IEnumerable<Rule> BrokenByUseOf(TypeReference? type) => type switch
    {
        GenericInstanceType or GenericParameter or { HasGenericParameters: true } => [Rule.Generics],
        ArrayType { IsVector: false } => [Rule.RectangularArray],
        PointerType or FunctionPointerType => [Rule.Pointer],
        TypeSpecification wrapper => BrokenByUseOf(wrapper.ElementType),
        { FullName: "System.Random" } => [Rule.SystemRandom],
        _ => [],
    };

    private static bool Inherits(TypeDefinition? ancestor, MethodDefinition method) =>
        ancestor is not null
        && (MetadataResolver.GetMethod(ancestor.Methods, method) is { IsVirtual: true, IsPrivate: false }
            || Inherits(ancestor.BaseType?.Resolve(), method));
}
