using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Jscd.Fec.Ldpc.RateMatching;

/// <summary>Which bit of a word goes in each place of one transmission. A bit may go in none, or in several.</summary>
internal sealed unsafe class SentOrder
{
    private readonly Stretch[] _stretches;
    private readonly int _stride;

    /// <summary>
    /// The bit interleaver (TS 38.212, 5.4.2.2) writes the selected bits in a row for each bit of a symbol, and reads
    /// them by columns. With one row it changes nothing.
    /// </summary>
    public SentOrder(BitRun[] selected, int bitsPerSymbol)
    {
        _stride = bitsPerSymbol;
        Length = selected.Sum(run => run.Length);
        int symbols = Length / bitsPerSymbol;
        List<Stretch> stretches = [];
        int written = 0;
        foreach (BitRun run in selected)
        {
            for (int bit = run.First; bit < run.End;)
            {
                (int row, int column) = Math.DivRem(written, symbols);
                int length = Math.Min(run.End - bit, symbols - column);
                stretches.Add(new Stretch(bit, length, (column * bitsPerSymbol) + row));
                bit += length;
                written += length;
            }
        }

        _stretches = [.. stretches];
    }

    public int Length { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Send(ReadOnlySpan<byte> word, Span<byte> sent)
    {
        foreach ((int firstBit, int length, int firstPlace) in _stretches)
        {
            ReadOnlySpan<byte> bits = word.Slice(firstBit, length);
            if (_stride == 1)
            {
                bits.CopyTo(sent[firstPlace..]);
                continue;
            }

            fixed (byte* first = sent.Slice(firstPlace, PlacesOf(length)))
            {
                byte* place = first;
                nint stride = _stride;
                foreach (byte bit in bits)
                {
                    *place = bit;
                    place += stride;
                }
            }
        }
    }

    /// <summary>Adds each place's LLR to that of its bit, which is how repeats and retransmissions combine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddReceived(ReadOnlySpan<float> received, Span<float> word)
    {
        foreach ((int firstBit, int length, int firstPlace) in _stretches)
        {
            Span<float> llrs = word.Slice(firstBit, length);
            if (_stride == 1)
            {
                TensorPrimitives.Add(llrs, received.Slice(firstPlace, length), llrs);
                continue;
            }

            fixed (float* first = received.Slice(firstPlace, PlacesOf(length)))
            {
                float* place = first;
                nint stride = _stride;
                foreach (ref float llr in llrs)
                {
                    llr += *place;
                    place += stride;
                }
            }
        }
    }

    /// <summary>Whether a word's first bits are sent once each, in the places of their own numbers.</summary>
    public bool StartsWith(int bits) =>
        _stride == 1 && _stretches is [(0, int length, 0), .. var rest] && length >= bits && rest.All(stretch => stretch.FirstBit >= bits);

    /// <summary>A place that carries a bit, or null if it is not sent.</summary>
    public int? PlaceOf(int bit)
    {
        foreach ((int firstBit, int length, int firstPlace) in _stretches)
        {
            if ((uint)(bit - firstBit) < (uint)length)
            {
                return firstPlace + ((bit - firstBit) * _stride);
            }
        }

        return null;
    }

    // From a stretch's first place to its last.
    private int PlacesOf(int length) => ((length - 1) * _stride) + 1;

    private readonly record struct Stretch(int FirstBit, int Length, int FirstPlace);
}
