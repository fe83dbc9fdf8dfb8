using System;

namespace RcFirmware.Core.Membership;

/// <summary>
/// A number for each node id, 0 at first. It grows to the highest id set, since most networks use few.
/// </summary>
internal sealed class IdTable
{
    private const int Step = 16;

    private int[] _values = new int[0];

    public int Length => _values.Length;

    public int Of(int id) => id < _values.Length ? _values[id] : 0;

    public void Set(int id, int value)
    {
        if (id >= _values.Length)
        {
            int[] longer = new int[((id / Step) + 1) * Step];
            Array.Copy(_values, longer, _values.Length);
            _values = longer;
        }

        _values[id] = value;
    }
}
