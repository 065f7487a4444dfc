using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Fec.Simd;
using static Jscd.Fec.Ldpc.Decoding.EightBit.LayerPlan;

namespace Jscd.Fec.Ldpc.Decoding.EightBit;

/// <summary>One layered min-sum iteration on one word. <see cref="ReferenceByteDecoder"/> is its plain form.</summary>
internal sealed unsafe class LayerSweep<TVector, TLanes>
    where TVector : unmanaged
    where TLanes : struct, IByteLanes<TVector>
{
    private readonly LayerPlan _plan;
    private readonly TVector _factor;

    // Entry i has all ones in the lanes below i.
    private readonly TVector[] _lanesBelow = new TVector[sizeof(TVector) + 1];

    public LayerSweep(LayerPlan plan, float scale)
    {
        _plan = plan;
        MemoryMarshal.Cast<TVector, short>(new Span<TVector>(ref _factor)).Fill((short)ByteLlr.FactorOf(scale));
        for (int lanes = 0; lanes < _lanesBelow.Length; lanes++)
        {
            MemoryMarshal.AsBytes(_lanesBelow.AsSpan(lanes))[..lanes].Fill(byte.MaxValue);
        }
    }

    /// <returns>Whether the word now meets all its checks.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Iterate(ByteWord word)
    {
        sbyte* messages = word.Messages;
        foreach (Layer layer in _plan.Layers)
        {
            FillPatches(word.Posteriors, layer);
            messages = Update(word, layer.Strips, layer.Sources, messages);
            EmptyPatches(word.Posteriors, layer);
        }

        return MeetsChecks(word.Posteriors);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Load(sbyte* from) => Unsafe.ReadUnaligned<TVector>(from);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Blend(sbyte* whereSet, sbyte* elsewhere, TVector mask, sbyte* to)
    {
        TVector other = Load(elsewhere);
        Unsafe.WriteUnaligned(to, TLanes.Xor(other, TLanes.And(TLanes.Xor(other, Load(whereSet)), mask)));
    }

    // A short strip's messages are packed, so each store overruns onto the next edge's, and the last onto the next strip's.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private sbyte* Update(ByteWord word, ReadOnlySpan<Strip> strips, ReadOnlySpan<int> layerSources, sbyte* messages)
    {
        sbyte* posteriors = word.Posteriors;
        var inputs = (TVector*)word.Inputs;
        TVector factor = _factor;
        fixed (int* first = layerSources)
        {
            int* sources = first;
            foreach (ref readonly Strip strip in strips)
            {
                nint checks = strip.Checks;
                int* end = sources + strip.Weight;
                TVector least = TLanes.All(sbyte.MaxValue);
                TVector second = least;
                TVector signs = default;
                TVector* input = inputs;
                sbyte* message = messages;
                for (int* source = sources; source < end; source++, input++, message += checks)
                {
                    TVector heard = TLanes.SubtractSaturate(Load(posteriors + *source), Load(message));
                    TVector strength = TLanes.Abs(heard);
                    second = TLanes.Min(second, TLanes.Max(least, strength));
                    least = TLanes.Min(least, strength);
                    signs = TLanes.Xor(signs, heard);
                    *input = heard;
                }

                TVector following = Load(message);
                TVector toOthers = TLanes.WithSigns(TLanes.Scale(least, factor), signs);
                TVector toLeast = TLanes.WithSigns(TLanes.Scale(second, factor), signs);
                for (input = inputs; sources < end; sources++, input++, messages += checks)
                {
                    TVector heard = *input;
                    TVector said = TLanes.WithSigns(TLanes.SelectEqual(TLanes.Abs(heard), least, toLeast, toOthers), heard);
                    TVector posterior = TLanes.AddSaturate(heard, said);
                    Unsafe.WriteUnaligned(posteriors + *sources, posterior);
                    Unsafe.WriteUnaligned(messages, TLanes.Subtract(posterior, heard));
                }

                Unsafe.WriteUnaligned(messages, following);
            }
        }

        return messages;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillPatches(sbyte* posteriors, Layer layer)
    {
        TVector[] below = _lanesBelow;
        foreach (ref readonly Wrap wrap in layer.Wraps.AsSpan())
        {
            Blend(posteriors + wrap.Before, posteriors + wrap.After, below[wrap.Turn], posteriors + wrap.Patch);
        }

        // A lane with no bit is a sure 0, which changes no message.
        foreach (int patch in layer.Blanks)
        {
            Unsafe.WriteUnaligned(posteriors + patch, TLanes.All(sbyte.MaxValue));
        }

        foreach (ref readonly Piece piece in layer.Pieces.AsSpan())
        {
            TVector lanes = TLanes.Xor(below[piece.FirstLane], below[piece.EndLane]);
            Blend(posteriors + piece.Place, posteriors + piece.Patch, lanes, posteriors + piece.Patch);
        }

        foreach ((int patch, int place) in layer.Strays)
        {
            posteriors[patch] = posteriors[place];
        }
    }

    // The vector at a circulant's end overlaps that at the next one's start. In separate sweeps, neither waits for the other's store.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EmptyPatches(sbyte* posteriors, Layer layer)
    {
        TVector[] below = _lanesBelow;
        foreach (ref readonly Wrap wrap in layer.Wraps.AsSpan())
        {
            TLanes.StoreWhere(below[wrap.Turn], Load(posteriors + wrap.Patch), posteriors + wrap.Before);
        }

        foreach (ref readonly Wrap wrap in layer.Wraps.AsSpan())
        {
            TLanes.StoreWhere(TLanes.Xor(below[wrap.Turn], TLanes.All(-1)), Load(posteriors + wrap.Patch), posteriors + wrap.After);
        }

        foreach (ref readonly Piece piece in layer.Pieces.AsSpan())
        {
            TVector lanes = TLanes.Xor(below[piece.FirstLane], below[piece.EndLane]);
            TLanes.StoreWhere(lanes, Load(posteriors + piece.Patch), posteriors + piece.Place);
        }

        foreach ((int patch, int place) in layer.Strays)
        {
            posteriors[place] = posteriors[patch];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MeetsChecks(sbyte* posteriors)
    {
        foreach (Layer layer in _plan.Layers)
        {
            FillPatches(posteriors, layer);
            ReadOnlySpan<int> sources = layer.Sources;
            foreach ((_, int weight) in layer.Strips)
            {
                TVector signs = default;
                foreach (int source in sources[..weight])
                {
                    signs = TLanes.Xor(signs, Load(posteriors + source));
                }

                if (TLanes.AnyNegative(signs))
                {
                    return false;
                }

                sources = sources[weight..];
            }
        }

        return true;
    }
}
