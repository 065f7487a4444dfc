using System.Runtime.CompilerServices;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.RateMatching;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>Deals the bits round all codewords, with the top bit-planes in the places that take part in the most checks.</summary>
/// <remarks>
/// The model finds the top planes first, and there they tell the code most. A search cannot cross bits that were never sent, so
/// the punctured places get the finest passes, which it has no need to reach.
/// Both ends work the layout out from the headers, and captures depend on it: it must never change.
/// </remarks>
internal sealed class ModelLayout(LdpcCode code)
{
    private const int PassesInPlane = 3;

    private readonly int[] _places = Rank(code);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lay(CodestreamIndex index, Span<int> slotOfBit)
    {
        Chunk[] passes = [.. index.Chunks.OrderBy(pass => (pass.FirstPass - (PassesInPlane * index.PlanesOf(pass.Block)), pass.Length))];
        int load = code.InformationBits;
        int next = 0;
        int bit = 0;
        int end = 0;
        foreach (int place in _places)
        {
            for (int slot = place; slot < slotOfBit.Length; slot += load)
            {
                for (; bit == end; next++)
                {
                    bit = 8 * passes[next].Offset;
                    end = 8 * passes[next].End;
                }

                slotOfBit[bit++] = slot;
            }
        }
    }

    private static int[] Rank(LdpcCode code)
    {
        int[] checks = new int[code.Length];
        Array.ForEach(code.Matrix.EdgeBits, bit => checks[bit]++);
        SentOrder order = code.OrderOf(code.InformationBits);
        return [.. Enumerable.Range(0, code.InformationBits).OrderByDescending(place => order.PlaceOf(place) is null ? -1 : checks[place])];
    }
}
