using Mono.Cecil;
using Mono.Cecil.Cil;

namespace RcFirmware.Core.Tests.Portability;

/// <summary>The rules that one instruction can break. The opcodes are those of nf-interpreter's Interpreter.cpp.</summary>
internal static class InstructionRules
{
    public static IEnumerable<Rule> Broken(Instruction step) =>
        new[] { ByOpcode(step), ByFormatting(step) }.OfType<Rule>().Concat(ByOperand(step.Operand));

    private static Rule? ByOpcode(Instruction step) => step.OpCode.Code switch
    {
        Code.Arglist or Code.Calli or Code.Ckfinite or Code.Cpblk or Code.Initblk or Code.Jmp or Code.Localloc
            or Code.Mkrefany or Code.No or Code.Readonly or Code.Refanytype or Code.Refanyval or Code.Sizeof => Rule.MissingOpcode,
        Code.Switch when step.Operand is Instruction[] { Length: > byte.MaxValue } => Rule.LongSwitch,

        // The compiler emits these two by itself, to index an array with a long.
        Code.Conv_Ovf_I or Code.Conv_Ovf_I_Un => null,
        _ when step.OpCode.Name.Contains(".ovf", StringComparison.Ordinal) => Rule.CheckedArithmetic,
        _ => null,
    };

    // Boxing counts, because that is how a value reaches string.Format and string.Concat.
    private static Rule? ByFormatting(Instruction step)
    {
        TypeReference? formatted = step switch
        {
            { OpCode.Code: Code.Box } => (TypeReference)step.Operand,
            { Operand: MethodReference { Name: "ToString" }, Previous.OpCode.Code: Code.Constrained } =>
                (TypeReference)step.Previous.Operand,
            { Operand: MethodReference { Name: "ToString" } method } => method.DeclaringType,
            _ => null,
        };
        return formatted switch
        {
            { FullName: "System.Double" or "System.Single" } => Rule.FloatText,
            { IsValueType: true, IsPrimitive: false } when formatted.Resolve().IsEnum => Rule.EnumText,
            _ => null,
        };
    }

    private static IEnumerable<Rule> ByOperand(object? operand) => operand switch
    {
        MethodReference { DeclaringType.FullName: "System.String", Name: "LastIndexOf" or "LastIndexOfAny" } => [Rule.LastIndexOf],
        MethodReference method => DeclarationRules.BrokenByUseOf(method),
        FieldReference field => new[] { field.DeclaringType, field.FieldType }.SelectMany(DeclarationRules.BrokenByUseOf),
        TypeReference type => DeclarationRules.BrokenByUseOf(type),
        _ => [],
    };
}
