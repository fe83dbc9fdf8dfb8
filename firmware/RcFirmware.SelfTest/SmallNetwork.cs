using System;
using RcFirmware.Core;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.SelfTest;

/// <summary>Real nodes, all in range of one another, in a simulator small enough to run on a board.</summary>
internal sealed class SmallNetwork : INodeHost, IFrameMac
{
    private readonly SettingsFile _file;
    private readonly int _lossPercent;
    private readonly bool _overhearing;
    private readonly Digest? _digest;
    private readonly SeededRandom _random = new(1);
    private readonly byte[] _tag = new byte[Frame.TagBytes];
    private readonly byte[][] _frames;
    private readonly int[] _lengths;
    private readonly int[] _recipients;
    private int _sent;
    private int _delivered;

    public readonly Node[] Nodes;

    /// <summary>How often each <see cref="Outcome"/> was published.</summary>
    public readonly int[] Outcomes = new int[(int)Outcome.H1 + 1];

    /// <param name="overhearing">Whether every node hears the frames meant for others.</param>
    /// <param name="digest">Takes every frame and decision.</param>
    public SmallNetwork(SettingsFile file, int nodes, int lossPercent, bool overhearing, Digest? digest)
    {
        _file = file;
        _lossPercent = lossPercent;
        _overhearing = overhearing;
        _digest = digest;
        _frames = new byte[3 * nodes][];
        _lengths = new int[_frames.Length];
        _recipients = new int[_frames.Length];
        for (int i = 0; i < _frames.Length; i++)
        {
            _frames[i] = new byte[Frame.MaxBytes];
        }

        Nodes = new Node[nodes];
        for (int i = 0; i < nodes; i++)
        {
            Boot(i);
        }
    }

    public void Boot(int index)
    {
        // The old node's room is needed for the new one.
        Nodes[index] = null!;
        string id = (index + 1).ToString();
        var settings = new NodeSettings(_file.With("node-id", id).With("node-name", "Küche 温度 🌡 " + id));
        Nodes[index] = new Node(settings, this, settings.Key is null ? null : this, _random.Below(int.MaxValue));
    }

    /// <summary>Roughly standard normal: the sum of three uniform draws.</summary>
    public double Noise() => (_random.Below(2001) + _random.Below(2001) + _random.Below(2001) - 3000) / 1000.0;

    /// <summary>Runs one node's slot, and delivers all that follows from it.</summary>
    public void Slot(int index, double[] byQuantity)
    {
        Nodes[index].Slot(byQuantity);
        for (; _delivered < _sent; _delivered++)
        {
            Deliver(_delivered % _frames.Length);
        }
    }

    public void Send(int recipient, byte[] frame, int length)
    {
        _digest?.Add(frame, length);
        if (_sent - _delivered < _frames.Length)
        {
            int place = _sent++ % _frames.Length;
            Array.Copy(frame, _frames[place], length);
            _lengths[place] = length;
            _recipients[place] = recipient;
        }
    }

    public void Decided(Decision decision)
    {
        Outcomes[(int)decision.Outcome]++;
        _digest?.Add(decision.Round);
        _digest?.Add((int)decision.Outcome);
        _digest?.Add(decision.Statistic);
        _digest?.Add(decision.FirstName());
    }

    // Stands in for the HMAC, which is native code that the interpreter's desktop build lacks.
    public byte[] Compute(byte[] data, int length)
    {
        _tag[0] = (byte)length;
        return _tag;
    }

    // The loop works on locals, since its own time counts in a slot's measured cost.
    private void Deliver(int place)
    {
        Node[] nodes = Nodes;
        byte[] frame = _frames[place];
        int length = _lengths[place];
        int sender = Frame.SenderOf(frame) - 1;
        int recipient = _overhearing ? Frame.Everyone : _recipients[place];
        int end = recipient == Frame.Everyone ? nodes.Length : recipient;
        bool lossless = _lossPercent == 0;
        for (int i = recipient == Frame.Everyone ? 0 : recipient - 1; i < end; i++)
        {
            if (i != sender && (lossless || _random.Below(100) >= _lossPercent))
            {
                nodes[i].Receive(frame, length);
            }
        }
    }
}
