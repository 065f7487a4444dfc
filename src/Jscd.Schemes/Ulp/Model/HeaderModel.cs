using System.Numerics;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Modelling;

namespace Jscd.Schemes.Ulp.Model;

/// <summary>How a start of a packet header reads.</summary>
/// <param name="Nats">How much likelier the model makes its bits than random ones. Infinitely less, if it is no header.</param>
/// <param name="Bits">Those that were weighed.</param>
/// <param name="BodyBytes">Set once the header is whole.</param>
internal readonly record struct HeaderReading(float Nats, int Bits, int? BodyBytes);

/// <summary>Weighs the header of a precinct's only packet (B.10) by how like it is to the same packet of the picture before.</summary>
internal sealed class HeaderModel
{
    private const int MostLengthBits = 20;
    private const float ChanceOfSameInclusion = 0.92f;

    // The encoder sends no more bits for a length than the longest needs.
    private const float NatsForWastedBit = 10;

    private readonly CodestreamIndex _like;
    private readonly BlockGrid[] _grids;
    private readonly (TagTree Inclusion, TagTree EmptyPlanes)[] _trees;
    private HeaderBitReader _reader = null!;
    private int _knownBits;
    private int _weighedBits;
    private float _logChance;

    /// <param name="like">The picture before, coded as this one was.</param>
    /// <param name="precinct">Whose packet.</param>
    public HeaderModel(CodestreamIndex like, int precinct)
    {
        _like = like;
        _grids = like.Layout.Precincts[precinct].Grids;
        _trees = Array.ConvertAll(_grids, grid => (new TagTree(grid), new TagTree(grid)));
    }

    private bool IsPastKnown => _reader.BitPosition > _knownBits;

    /// <param name="bytes">From the header's first, with zeros for the bits that are not known.</param>
    /// <param name="knownBits">How many are.</param>
    public HeaderReading Read(ReadOnlyMemory<byte> bytes, int knownBits)
    {
        _reader = new HeaderBitReader(bytes);
        _knownBits = knownBits;
        _weighedBits = 0;
        _logChance = 0;
        int body = 0;
        bool isEmpty = !_reader.Read();
        bool wasEmpty = !_grids.Any(grid => Enumerable.Range(grid.FirstBlock, grid.Count).Any(block => _like.PassesOf(block) > 0));
        Weigh(isEmpty == wasEmpty ? 0.98f : 0.02f);
        for (int band = 0; !isEmpty && band < _grids.Length; band++)
        {
            _trees[band].Inclusion.Clear();
            _trees[band].EmptyPlanes.Clear();
            for (int leaf = 0; leaf < _grids[band].Count && !IsPastKnown && float.IsFinite(_logChance); leaf++)
            {
                body += ReadBlock(band, leaf);
            }
        }

        Weigh(_reader.Read(_reader.BitsLeftInByte) == 0 ? 1 : 0);
        bool isWhole = !IsPastKnown;
        _reader.EndHeader();
        return new HeaderReading(
            _logChance + (_weighedBits * LogOdds.Ln2),
            isWhole ? 8 * _reader.Position : _weighedBits,
            isWhole ? body : null
        );
    }

    // A count that is mostly as it was, and seldom far from that.
    private static float ChanceOfChange(int change, float ofNone) =>
        change == 0 ? ofNone : MathF.ScaleB((1 - ofNone) / 2, -Math.Min(Math.Abs(change), 12));

    private static int LengthBitsFor(int longest) => Math.Max(3, BitOperations.Log2((uint)longest) + 1);

    private void Weigh(float chance)
    {
        if (!IsPastKnown)
        {
            _logChance += chance > 0 ? LogOdds.Log(chance) : float.NegativeInfinity;
            _weighedBits = _reader.BitPosition;
        }
    }

    private int ReadBlock(int band, int leaf)
    {
        int block = _grids[band].FirstBlock + leaf;
        ReadOnlySpan<Chunk> before = _like.ChunksOf(block);
        bool isIncluded = _trees[band].Inclusion.Read(_reader, leaf, 1) == 0;
        Weigh(isIncluded != before.IsEmpty ? ChanceOfSameInclusion : 1 - ChanceOfSameInclusion);
        if (!isIncluded)
        {
            return 0;
        }

        int bandPlanes = _like.Quantisations[0].PlanesIn(_like.Layout.Blocks[block].Band);
        int planes = bandPlanes - _trees[band].EmptyPlanes.Read(_reader, leaf, bandPlanes);
        Weigh(before.IsEmpty ? 0.2f : ChanceOfChange(planes - _like.PlanesOf(block), 0.75f));

        // Passes are matched by their bit-plane.
        int lead = before.IsEmpty ? 0 : 3 * (planes - _like.PlanesOf(block));
        int passes = PrecinctReader.ReadPassCount(_reader);
        Weigh(passes > CodingPass.CountFor(planes) ? 0 : ChanceOfChange(passes - lead - before.Length, 0.5f));
        int lengthBits = 3;
        while (_reader.Read())
        {
            lengthBits++;
        }

        int longest = 0;
        foreach (Chunk pass in before)
        {
            longest = Math.Max(longest, pass.Length);
        }

        Weigh(lengthBits > MostLengthBits ? 0 : ChanceOfChange(lengthBits - LengthBitsFor(longest), 0.75f));
        return ReadLengths(passes, Math.Min(lengthBits, MostLengthBits), before, lead);
    }

    private int ReadLengths(int passes, int lengthBits, ReadOnlySpan<Chunk> before, int lead)
    {
        int total = 0;
        int longest = 0;
        for (int pass = 0; pass < passes && !IsPastKnown; pass++)
        {
            int like = pass - lead;
            bool wasThere = like >= 0 && like < before.Length;
            float expected =
                wasThere ? before[like].Length
                : like >= 3 && like - 3 < before.Length ? 1.8f * before[like - 3].Length
                : 1.5f;
            float spread = wasThere ? 0.3f + (0.06f * expected) : 0.6f + (0.25f * expected);

            // A length that is cut short stands for all that start so.
            int unknown = Math.Clamp(_reader.BitPosition + lengthBits - _knownBits, 0, lengthBits);
            int length = _reader.Read(lengthBits);
            float Below(float value) => LogOdds.Chance((value - 0.5f - expected) / spread);
            float near = (Below(length + (1 << unknown)) - Below(length)) / (1 - Below(0));
            _logChance += LogOdds.Log((0.97f * near) + MathF.ScaleB(0.03f, unknown - lengthBits));
            _weighedBits = Math.Min(_reader.BitPosition, _knownBits);
            total += length;
            longest = Math.Max(longest, length);
        }

        _logChance -= !IsPastKnown && lengthBits > LengthBitsFor(longest) ? NatsForWastedBit : 0;
        return total;
    }
}
