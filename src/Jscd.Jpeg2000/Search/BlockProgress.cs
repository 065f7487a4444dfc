using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Memory;

namespace Jscd.Jpeg2000.Search;

/// <summary>What the searches have made of one block: the passes that are settled, and the opinions on all its bits.</summary>
/// <param name="index">The frame's headers.</param>
/// <param name="block">Its number.</param>
/// <param name="soft">What the channel decoder says of each bit of the frame.</param>
/// <param name="opinions">What is said back.</param>
internal sealed class BlockProgress(CodestreamIndex index, int block, sbyte[] soft, sbyte[] opinions)
{
    // How sure each bit of a pass must be, in soft steps: for the pass to steer the model, and for it not to be searched again.
    private const int Likely = 2 * SoftBits.StepsInNat;
    private const int Settled = 11 * SoftBits.StepsInNat;

    // The bits of a guess are right or wrong together, which the code cannot know, so it is told a little less than was found.
    private const float Modesty = 0.8f;

    // A pass is settled with no search if this much that follows it is valid too, just as it came.
    private const int ConfirmingPasses = 2;
    private const int ConfirmingBytes = 12;

    private readonly byte[] _bytes = new byte[index.ChunksOf(block).ToArray().Max(chunk => chunk.Length)];

    /// <summary>After the settled passes.</summary>
    public CodeblockDecoder Decoder { get; } = new(index.Layout.Blocks[block], index.PlanesOf(block), index.PassesOf(block));

    public int Number => block;

    public bool IsSettled => Decoder.Passes == Chunks.Length;

    /// <summary>The bits of the passes that steer the model.</summary>
    public int LikelyBits { get; private set; }

    /// <summary>The bits that it has put through the plain decoder.</summary>
    public long DecodedBits { get; private set; }

    private ReadOnlySpan<Chunk> Chunks => index.ChunksOf(block);

    /// <summary>Takes in new soft values: it gives up passes that they overturn, and settles those that they leave in no doubt.</summary>
    public void Review(KnownRanges known)
    {
        int before = Decoder.Passes;
        for (int pass = 0; pass < Decoder.Passes; pass++)
        {
            if (IsOverturned(Chunks[pass]))
            {
                Unsettle(pass);
            }
        }

        int kept = Decoder.Passes;
        while (!IsSettled && TryDecode(withOpinions: false)) { }

        int confirmed = Decoder.Passes;
        for (int bytes = 0; confirmed > kept && (bytes < ConfirmingBytes || Decoder.Passes - confirmed < ConfirmingPasses);)
        {
            bytes += Chunks[--confirmed].Length;
        }

        Decoder.RewindTo(confirmed);
        foreach (Chunk pass in Chunks[kept..confirmed])
        {
            OpinionsOf(pass).Clear();
            Vouch(pass);
        }

        if (kept < before || BitsIn(confirmed) > LikelyBits)
        {
            Publish(known);
        }
    }

    /// <summary>Takes a search's findings on the bits after the settled passes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(ReadOnlySpan<float> llrs, KnownRanges known)
    {
        int settled = Decoder.Passes;
        bool isLikely = true;
        foreach (Chunk pass in Chunks[settled..])
        {
            ReadOnlySpan<sbyte> heard = soft.AsSpan(8 * pass.Offset, 8 * pass.Length);
            Span<sbyte> said = OpinionsOf(pass);
            int found = Math.Min(llrs.Length, said.Length);
            int weakest = found < said.Length ? 0 : int.MaxValue;
            for (int bit = 0; bit < found; bit++)
            {
                weakest = Math.Min(weakest, Math.Abs(heard[bit] + SoftBits.Of(llrs[bit])));
                said[bit] = SoftBits.Of(Modesty * llrs[bit], SoftBits.Vouched);
            }

            said[found..].Clear();
            llrs = llrs[found..];
            isLikely = isLikely && weakest >= Likely && TryDecode(withOpinions: true);
            if (isLikely && weakest >= Settled && settled == pass.FirstPass)
            {
                Vouch(pass);
                settled++;
            }
        }

        Publish(known);
        Decoder.RewindTo(settled);
    }

    /// <summary>Goes back to before a pass, and says nothing more of the bits from there on.</summary>
    public void Unsettle(int pass)
    {
        Decoder.RewindTo(pass);
        foreach (Chunk later in Chunks[pass..])
        {
            OpinionsOf(later).Clear();
        }
    }

    /// <summary>Tells the model of the passes that the decoder has.</summary>
    public void Publish(KnownRanges known)
    {
        known.Set(index, block, Decoder.Decoded);
        LikelyBits = BitsIn(Decoder.Passes);
    }

    private int BitsIn(int passes)
    {
        int bits = 0;
        foreach (Chunk pass in Chunks[..passes])
        {
            bits += 8 * pass.Length;
        }

        return bits;
    }

    private Span<sbyte> OpinionsOf(Chunk pass) => opinions.AsSpan(8 * pass.Offset, 8 * pass.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsOverturned(Chunk pass)
    {
        int least = 0;
        for (int bit = 8 * pass.Offset; bit < 8 * pass.End; bit++)
        {
            least = Math.Min(least, soft[bit] * opinions[bit]);
        }

        return least <= -SoftBits.Vouched * SoftBits.Vouched;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Vouch(Chunk pass)
    {
        for (int bit = 8 * pass.Offset; bit < 8 * pass.End; bit++)
        {
            opinions[bit] = (sbyte)(soft[bit] + opinions[bit] < 0 ? -SoftBits.Vouched : SoftBits.Vouched);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryDecode(bool withOpinions)
    {
        Chunk pass = Chunks[Decoder.Passes];
        for (int bit = 0, first = 8 * pass.Offset; bit < 8 * pass.Length; bit++)
        {
            int value = soft[first + bit] + (withOpinions ? opinions[first + bit] : 0);
            _bytes[bit / 8] = (byte)((_bytes[bit / 8] << 1) | (value >>> 31));
        }

        DecodedBits += 8 * pass.Length;
        return Decoder.TryDecode(_bytes.AsSpan(0, pass.Length), 1, checkTermination: true);
    }
}
