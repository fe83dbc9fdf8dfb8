using Mono.Cecil;

namespace RcFirmware.Core.Tests.Portability;

/// <summary>Finds static initialisers that depend on one another. Calls are followed, but not into overrides.</summary>
internal static class InitialiserOrder
{
    /// <summary>The fields that <paramref name="method"/>, if it is a static initialiser, may find unset.</summary>
    public static IEnumerable<FieldDefinition> EarlyReads(MethodDefinition method) =>
        IsInitialiser(method)
            ? OperandsReachedFrom(method, []).OfType<FieldDefinition>().Where(field =>
                field.IsStatic && field.DeclaringType != method.DeclaringType && field.DeclaringType.Methods.Any(IsInitialiser))
            : [];

    private static bool IsInitialiser(MethodDefinition method) => method.IsConstructor && method.IsStatic;

    // Members of other assemblies are references, not definitions; those assemblies are initialised first.
    private static IEnumerable<object> OperandsReachedFrom(MethodDefinition method, HashSet<MethodDefinition> seen) =>
        method.HasBody && seen.Add(method)
            ? method.Body.Instructions.SelectMany(step =>
                step.Operand is MethodDefinition callee ? OperandsReachedFrom(callee, seen) : [step.Operand])
            : [];
}
