using System.Runtime.CompilerServices;

namespace RcFirmware.Core.Tests.Portability;

/// <summary>The ways in which the interpreter differs from .NET that compiled code gives away.</summary>
internal sealed record Rule(string Explanation, [CallerMemberName] string Name = "")
{
    public static readonly Rule ForeignAssembly = new("this assembly is not deployed to the board");
    public static readonly Rule Generics = new("a program with generics never starts, or computes garbage");
    public static readonly Rule RectangularArray = new("a program with a multi-dimensional array never starts; use a jagged one");
    public static readonly Rule Pointer = new("the interpreter cannot reinterpret memory through a pointer");
    public static readonly Rule MissingOpcode = new("the interpreter does not implement this instruction as .NET does");
    public static readonly Rule CheckedArithmetic = new("checked arithmetic wraps silently; test the range yourself");
    public static readonly Rule LongSwitch = new("a jump table holds at most 255 cases");
    public static readonly Rule EnumText = new("an enum prints as its number; do not format or box one");
    public static readonly Rule FloatText = new("large floating-point numbers print wrongly; do not format or box one");
    public static readonly Rule SystemRandom = new("System.Random ignores its seed on the ESP32");
    public static readonly Rule LastIndexOf = new("LastIndexOf is wrong on text that is not ASCII");
    public static readonly Rule DefaultInterfaceMethod = new("calling a method whose body is in an interface throws");
    public static readonly Rule HiddenVirtual = new("a 'new virtual' method overrides the one it should hide");

    public static readonly Rule InitialiserOrder = new(
        "static initialisers run in a fixed order, not on first use, so another class's static field may still be unset");

    public static readonly Rule UnsignedAsSigned = new(
        "a value cast from an unsigned type stays unsigned, and so does arithmetic with it on the left; "
        + "write (long)(int)aByte or (int)(long)aUint, put the signed operand first, or use long with >>>");
}
