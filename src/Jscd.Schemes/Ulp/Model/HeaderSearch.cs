using Jscd.Jpeg2000.Modelling;

namespace Jscd.Schemes.Ulp.Model;

/// <summary>The best guess at a packet header.</summary>
/// <param name="Bytes">As far as it was read.</param>
/// <param name="SureBytes">How many of them have no rival to speak of.</param>
/// <param name="BodyBytes">Set if it is whole.</param>
internal sealed record HeaderGuess(byte[] Bytes, int SureBytes, int? BodyBytes);

/// <summary>The stack algorithm on the erased bits of one packet header.</summary>
/// <param name="ledger">Has the header's bytes planned.</param>
/// <param name="model">Weighs each guess.</param>
/// <param name="start">The header's offset.</param>
/// <param name="end">The end of what is planned.</param>
/// <param name="fits">Whether a packet can have so many bytes of header and body.</param>
internal sealed class HeaderSearch(HoleLedger ledger, HeaderModel model, int start, int end, Func<int, bool> fits)
{
    // A header falls back into step after a wrong field, so a guess that is only nearly right reads well too. A lead must
    // therefore be large to count, and a guess that has read further is not given all the credit for that.
    private const float SureNats = 12;
    private const float NatsExpectedOfBit = 0.2f;
    private const float LeastNatsOfHole = 3;
    private const int UntestedBits = 24;
    private const int BitsInStep = 24;

    private readonly List<Node> _nodes = [];
    private readonly PriorityQueue<int, (float, int)> _open = new();
    private readonly List<bool> _path = [];
    private readonly byte[] _bytes = new byte[end - start];

    public long Steps { get; private set; }

    /// <summary>The whole headers that it found, with their metrics.</summary>
    public IEnumerable<(byte[] Bytes, float Metric)> Endings() =>
        from node in Enumerable.Range(0, _nodes.Count)
        where _nodes[node] is { IsLeaf: true, Reading.BodyBytes: not null }
        where ReadsWell(node) || HolesIn(node).Count() <= ColumnSearch.MostDeficit
        let known = Spell(node)
        select (_bytes[..(Math.Min(known, _nodes[node].Reading.Bits) / 8)], _nodes[node].Evidence);

    /// <returns>Null if no header fits.</returns>
    public HeaderGuess? Run(long mostSteps)
    {
        Add(parent: -1, bit: false);
        int? winner = null;
        while (Steps < mostSteps && _open.TryDequeue(out int node, out _))
        {
            if (winner is { } best && _nodes[node].Metric < _nodes[best].Metric - SureNats - 2)
            {
                break;
            }

            if (_nodes[node].Reading.BodyBytes is not null)
            {
                winner = winner is { } earlier && _nodes[earlier].Metric >= _nodes[node].Metric ? earlier : node;
                continue;
            }

            _nodes[node] = _nodes[node] with { IsLeaf = false };
            Add(node, bit: false);
            Add(node, bit: true);
        }

        int[] leaves = [.. Enumerable.Range(0, _nodes.Count).Where(node => _nodes[node].IsLeaf)];
        return leaves is [] ? null : GuessAt(winner ?? leaves.MaxBy(leaf => _nodes[leaf].Metric), leaves);
    }

    private IEnumerable<int> HolesIn(int node) => ledger.OpenHoles(start, start + (_nodes[node].Reading.Bits / 8));

    // A guess that rests on a false claim may have no rivals. But then the holes of some column make it read worse.
    private bool ReadsWell(int node)
    {
        Spell(node);
        float natsAfter = _nodes[node].Reading.Nats;
        foreach (int[] holes in HolesIn(node).GroupBy(ledger.ColumnOf).Select(column => column.ToArray()).Reverse())
        {
            float natsBefore = model.Read(_bytes.AsMemory(0, holes[0] - start), 8 * (holes[0] - start)).Nats;
            if (holes.Length > ColumnSearch.MostDeficit && natsAfter - natsBefore < LeastNatsOfHole * holes.Length)
            {
                return false;
            }

            natsAfter = natsBefore;
        }

        return true;
    }

    private void Add(int parent, bool bit)
    {
        int depth = parent < 0 ? 0 : _nodes[parent].Depth + 1;
        _nodes.Add(new Node(parent, bit, depth, 0, default, IsLeaf: false));
        int known = Spell(_nodes.Count - 1);
        HeaderReading reading = model.Read(_bytes.AsMemory(0, (known + 7) / 8), known);
        Steps += 2 + (known / BitsInStep);
        bool isPossible = reading.BodyBytes is { } body ? fits((reading.Bits / 8) + body) : known < 8 * _bytes.Length;
        float metric = reading.Nats - (depth * LogOdds.Ln2) - (NatsExpectedOfBit * reading.Bits);
        if (isPossible && float.IsFinite(metric))
        {
            _nodes[^1] = _nodes[^1] with { Metric = metric, Reading = reading, IsLeaf = true };
            _open.Enqueue(_nodes.Count - 1, (-metric, _nodes.Count));
        }
    }

    // Writes out a guess up to the first bit that it leaves open, and says which that is.
    private int Spell(int node)
    {
        _path.Clear();
        for (; node > 0; node = _nodes[node].Parent)
        {
            _path.Add(_nodes[node].Bit);
        }

        uint guessed = 0;
        for (int place = 0, left = _path.Count; place < _bytes.Length; place++)
        {
            PlannedByte planned = ledger[start + place];
            int taken = planned.IsFree ? Math.Min(8, left) : 0;
            for (int bit = 0; bit < taken; bit++)
            {
                guessed = (guessed << 1) | (_path[--left] ? 1u : 0);
            }

            _bytes[place] = planned.IsFree ? (byte)(guessed << (8 - taken)) : planned.ValueFor(guessed);
            if (planned.IsFree && taken < 8)
            {
                return (8 * place) + taken;
            }
        }

        return 8 * _bytes.Length;
    }

    private HeaderGuess GuessAt(int winner, int[] leaves)
    {
        // Each rival counts against the bits from where it parts from the winner.
        int[] line = new int[_nodes[winner].Depth + 1];
        for (int node = winner; node >= 0; node = _nodes[node].Parent)
        {
            line[_nodes[node].Depth] = node;
        }

        int[] parting = new int[_nodes.Count];
        for (int node = 1; node < parting.Length; node++)
        {
            int depth = _nodes[node].Depth;
            parting[node] = depth < line.Length && line[depth] == node ? depth : parting[_nodes[node].Parent];
        }

        float[] rivals = new float[line.Length];
        foreach (int leaf in leaves.Where(leaf => leaf != winner))
        {
            rivals[parting[leaf]] += LogOdds.Exp(_nodes[leaf].Metric - _nodes[winner].Metric);
        }

        int sure = 0;
        for (float doubt = rivals[0]; sure < line.Length - 1 && doubt < LogOdds.Exp(-SureNats); doubt += rivals[sure])
        {
            sure++;
        }

        HeaderReading reading = _nodes[winner].Reading;
        int testedBits = reading.Bits - (reading.BodyBytes is null ? UntestedBits : 0);
        int sureBits = ReadsWell(winner) ? Math.Min(Spell(line[sure]), testedBits) : 0;
        Spell(winner);
        return new HeaderGuess(_bytes[..Math.Min(_bytes.Length, reading.Bits / 8)], Math.Max(0, sureBits / 8), reading.BodyBytes);
    }

    private readonly record struct Node(int Parent, bool Bit, int Depth, float Metric, HeaderReading Reading, bool IsLeaf)
    {
        public float Evidence => Reading.Nats - (Depth * LogOdds.Ln2);
    }
}
