using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Membership;

/// <summary>The bounded table of neighbours.</summary>
internal sealed class LinkTable(SeededRandom random, int silenceSlots)
{
    public const int Capacity = 32;

    // A node stops seeking links at half its capacity, which leaves room for latecomers.
    private const int Wanted = Capacity / 2;

    private const int MaxAgeSlots = 1 << 30;

    // By id, counting from 1. References would take eight times the room.
    private readonly byte[] _placeOf = new byte[NodeSettings.MaxId + 1];

    /// <summary>The first <see cref="Used"/> exist. Each is made when it is first needed, to spare the heap.</summary>
    public readonly Link[] Places = new Link[Capacity];

    /// <summary>The links that work both ways now: the first <see cref="PartnerCount"/> of these.</summary>
    public readonly Link[] Partners = new Link[Capacity];
    public readonly NodeSet Heard = new();
    public int PartnerCount;

    /// <summary>
    /// The terms of this node's present settings, in whose scale it holds its sums. The node sets them.
    /// </summary>
    public LinkTerms OwnTerms = null!;

    /// <summary>The same settings as a node reads them that has no keys to adjust a threshold with.</summary>
    public LinkTerms PlainTerms = null!;

    public bool WantsMore => PartnerCount < Wanted;

    public bool HasRoom => PartnerCount < Capacity;

    public int Used { get; private set; }

    public Link? Find(int id) => _placeOf[id] == 0 ? null : Places[_placeOf[id] - 1];

    /// <summary>Gives this id a place: its own, a free one, the longest silent, or any.</summary>
    public Link Claim(int id, int now)
    {
        Link link = Find(id) ?? Vacancy(now);
        _placeOf[link.Id] = 0;
        _placeOf[id] = (byte)(link.Place + 1);
        link.Id = id;
        return link;
    }

    /// <summary>Brings <see cref="Partners"/> and <see cref="Heard"/> up to date.</summary>
    public void Review(int now)
    {
        Heard.Clear();
        PartnerCount = 0;
        for (int i = Used - 1; i >= 0; i--)
        {
            Link link = Places[i];
            if (link.NeedsHandshake)
            {
                _placeOf[link.Id] = 0;
                link.Id = 0;
            }

            if (link.Id == 0 || now - link.HeardAt >= silenceSlots)
            {
                // An age left to grow would wrap, and look fresh again.
                link.HeardAt = now - link.HeardAt > MaxAgeSlots ? now - MaxAgeSlots : link.HeardAt;
                link.TwoWay = false;
                continue;
            }

            Heard.Add(link.Id);
            if (link.TwoWay)
            {
                Partners[PartnerCount++] = link;
            }
        }
    }

    private Link Vacancy(int now)
    {
        if (Used == Capacity)
        {
            return LeastUseful(now);
        }

        var link = new Link(Used);
        Places[Used++] = link;
        return link;
    }

    private Link LeastUseful(int now)
    {
        Link choice = Places[random.Below(Capacity)];
        foreach (Link link in Places)
        {
            bool silentLonger = now - link.HeardAt > now - choice.HeardAt;
            if (!link.TwoWay && (choice.TwoWay || link.Id == 0 || silentLonger))
            {
                choice = link;
            }
        }

        return choice;
    }
}
