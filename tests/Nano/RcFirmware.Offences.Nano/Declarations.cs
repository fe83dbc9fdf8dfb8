using System;

namespace RcFirmware.Offences.Nano;

public class GenericClass<T>;

public class GenericBase : GenericClass<int>;

public static class Types
{
    public static Func<int, int>? GenericField;

    public static T GenericMethod<T>(T value) => value;

    public static int GenericCall() => GenericMethod(1);

    public static object GenericArrayElement() => new Func<int>[1][];

    public static int RectangularParameter(int[,] grid) => grid.Length;

    public static object RectangularCreation() => new int[2, 2];

    public static unsafe long PointerParameter(byte* bytes) => *(long*)bytes;
}

public interface IDefaulted
{
    int Body() => 1;
}

public class Hidden
{
    public virtual int Value() => 1;
}

public class Hiding : Hidden
{
    public new virtual int Value() => 2;
}

public static class Table
{
    public static readonly int[] Values = [1, 2, 3];

    public static int First() => Values[0];
}

public static class ReadsAnother
{
    public static readonly int First = Table.Values[0];
}

public static class ReadsAnotherThroughACall
{
    public static readonly int First = Table.First();
}
