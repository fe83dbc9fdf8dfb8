using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace RcFirmware.Core.Tests.Portability;

/// <summary>
/// On .NET the instruction says whether a number is signed. The interpreter instead tags each value, and
/// a cast to a signed type leaves the tag alone. This follows the tags through a method's evaluation stack,
/// to find where an unsigned one decides a signed operation or escapes to another method.
/// </summary>
internal static class UnsignedFlow
{
    public static IEnumerable<Instruction> Misuses(MethodDefinition method)
    {
        MethodBody body = method.Body;
        body.SimplifyMacros();

        // One pass is enough: ECMA-335 III.1.7.5 requires that of every method.
        Dictionary<Instruction, bool[]> arriving = HandlerEntries(body);
        foreach (Instruction step in body.Instructions)
        {
            bool[] stack = arriving.GetValueOrDefault(step, []);
            int kept = stack.Length - PopCount(step, stack.Length);
            bool[] operands = stack[kept..];
            if (IsMisuse(method, step, operands))
            {
                yield return step;
            }

            stack = [.. stack[..kept], .. Enumerable.Repeat(GivesUnsigned(step, operands), PushCount(step))];
            foreach (Instruction next in Successors(step))
            {
                arriving[next] = arriving.TryGetValue(next, out bool[] other) ? [.. stack.Zip(other, (a, b) => a || b)] : stack;
            }
        }
    }

    private static bool IsMisuse(MethodDefinition method, Instruction step, bool[] unsigned) => step.OpCode.Code switch
    {
        Code.Shr or Code.Rem or Code.Conv_I8 or Code.Conv_R4 or Code.Conv_R8 => unsigned[0],
        Code.Ret => IsSigned(method.ReturnType) && unsigned[0],
        Code.Stind_I4 or Code.Stind_I8 => unsigned[1] && !unsigned[0],

        // The native methods of mscorlib read their arguments' bits and ignore the tags.
        Code.Call or Code.Callvirt or Code.Newobj
            when step.Operand is MethodReference { DeclaringType.Scope.Name: not "mscorlib" } callee =>
            callee.Parameters.Zip(unsigned[^callee.Parameters.Count..]).Any(pair => pair.Second && IsSigned(pair.First.ParameterType)),
        _ => false,
    };

    // An array or a reference counts as unsigned when what it holds is.
    private static bool GivesUnsigned(Instruction step, bool[] unsigned) => step.Operand switch
    {
        VariableDefinition local => IsUnsigned(local.VariableType),
        ParameterDefinition parameter => IsUnsigned(parameter.ParameterType),
        FieldReference field => IsUnsigned(field.FieldType),
        MethodReference callee => IsUnsigned(callee.ReturnType),
        TypeReference type => IsUnsigned(type),
        _ => step.OpCode.Name.Split('.') switch
        {
            ["conv", "u4" or "u8"] => true,
            ["conv" or "ceq" or "cgt" or "clt", ..] => false,
            _ => unsigned is [true, ..],
        },
    };

    // Narrower integers become signed 32-bit values when they are loaded.
    private static bool IsUnsigned(TypeReference type) => type.GetElementType().MetadataType is MetadataType.UInt32 or MetadataType.UInt64;

    private static bool IsSigned(TypeReference type) => type.MetadataType is MetadataType.Int32 or MetadataType.Int64;

    private static Dictionary<Instruction, bool[]> HandlerEntries(MethodBody body) =>
        body.ExceptionHandlers
            .Where(handler => handler.HandlerType is ExceptionHandlerType.Catch or ExceptionHandlerType.Filter)
            .SelectMany(handler => new[] { handler.HandlerStart, handler.FilterStart }.OfType<Instruction>())
            .ToDictionary(start => start, _ => new[] { false });

    private static Instruction[] Successors(Instruction step) => step.OpCode.FlowControl switch
    {
        FlowControl.Return or FlowControl.Throw => [],
        FlowControl.Branch => [(Instruction)step.Operand],
        FlowControl.Cond_Branch => [step.Next, .. step.Operand as Instruction[] ?? [(Instruction)step.Operand]],
        _ => [step.Next],
    };

    private static int PopCount(Instruction step, int depth) => step.OpCode.StackBehaviourPop switch
    {
        StackBehaviour.Pop0 => 0,
        StackBehaviour.Varpop when step.Operand is IMethodSignature callee =>
            callee.Parameters.Count + (callee.HasThis && step.OpCode != OpCodes.Newobj ? 1 : 0) + (step.OpCode == OpCodes.Calli ? 1 : 0),
        StackBehaviour.Varpop or StackBehaviour.PopAll => depth,

        // The other behaviours name each operand, as in Popref_popi_popi8.
        StackBehaviour named => named.ToString().Split('_').Length,
    };

    private static int PushCount(Instruction step) => step.OpCode.StackBehaviourPush switch
    {
        StackBehaviour.Push0 => 0,
        StackBehaviour.Push1_push1 => 2,
        StackBehaviour.Varpush when ((IMethodSignature)step.Operand).ReturnType
            is { MetadataType: MetadataType.Void } or IModifierType { ElementType.MetadataType: MetadataType.Void } => 0,
        _ => 1,
    };
}
