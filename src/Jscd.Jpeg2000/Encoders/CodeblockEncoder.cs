using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>Codes blocks, with RESTART and ERTERM or with neither, and measures what each pass is worth.</summary>
internal static unsafe class CodeblockEncoder
{
    // A symbol adds at most 15 bits.
    private const int MostBytesOfSymbol = 3;
    private const int EndingBytes = 8;

    /// <summary>Adds a pass to a block.</summary>
    /// <param name="coded">Its passes so far.</param>
    /// <param name="block">As the pass before left it.</param>
    /// <param name="orientation">Its subband's.</param>
    /// <param name="bitEnergy">The squared error in the picture that an error of 1 in a coefficient's lowest bit causes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void CodeNextPass(CodedBlock coded, in EncoderBlock block, Orientation orientation, double bitEnergy)
    {
        int pass = coded.Coded.Length;
        int plane = CodingPass.PlaneOf(pass, coded.Planes);
        uint* scratch = stackalloc uint[PassSymbols.ScratchWords(block)];
        byte* symbols = stackalloc byte[(SymbolPacker.MostInColumn * block.Columns) + SymbolPacker.Overrun];
        var lister = new PassSymbols(block, plane, scratch);
        byte* end = lister.List(pass, symbols);
        double gain = PassGain.Of(block, lister.Gaining, pass, plane) * bitEnergy;

        // The encoder starts on the byte before its output.
        byte* output = stackalloc byte[1 + (MostBytesOfSymbol * (int)(end - symbols)) + EndingBytes];
        var mq = new MqEncoder(output + 1, coded.Codeword?.Pause ?? MqPause.Start);
        fixed (Meaning* meanings = Symbols.MeaningsIn(pass, orientation))
        {
            if (CodingPass.IsCleanUp(pass))
            {
                EncodeSparse(ref mq, symbols, end, meanings, block.Contexts);
            }
            else
            {
                EncodeDense(ref mq, symbols, end, meanings, block.Contexts);
            }
        }

        if (coded.Codeword is not { } codeword)
        {
            coded.Add(new ReadOnlySpan<byte>(output + 1, mq.Terminate()), gain);
            return;
        }

        // As many bytes are settled as have been put out, counted from the one that was open.
        int settled = mq.BytesOut;
        MqPause pause = mq.Pause;
        int length = 1 + mq.Terminate();
        codeword.Add(new ReadOnlySpan<byte>(output, settled), pause, new ReadOnlySpan<byte>(output + settled, length - settled));
        coded.Add(gain);
    }

    // Each loop works on a copy of the coder, which lets the compiler keep it in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void EncodeDense(ref MqEncoder shared, byte* symbols, byte* end, Meaning* meanings, ulong* contexts)
    {
        MqEncoder mq = shared;
        for (; symbols < end; symbols++)
        {
            ulong* context = contexts + meanings[*symbols].Context;
            mq.Encode(context, (MqStep*)(*context + meanings[*symbols].StepOffset));
        }

        shared = mq;
    }

    // Most of a clean-up's symbols are very likely, so a branch for them is guessed well.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void EncodeSparse(ref MqEncoder shared, byte* symbols, byte* end, Meaning* meanings, ulong* contexts)
    {
        MqEncoder mq = shared;
        for (; symbols < end; symbols++)
        {
            ulong* context = contexts + meanings[*symbols].Context;
            var step = (MqStep*)(*context + meanings[*symbols].StepOffset);
            if (!mq.TryEncodeLikely(step))
            {
                mq.Encode(context, step);
            }
        }

        shared = mq;
    }
}
