using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Jscd.Channels;
using Jscd.Core;
using Jscd.Fec.Convolutional;

namespace Jscd.Studies.ErrorRates;

internal enum TrellisDecoder
{
    Exact,
    MaxLog,
    Viterbi,
}

/// <summary>Terminated blocks of a convolutional code. The rate counts the tail.</summary>
internal sealed class ConvolutionalTrial(ConvolutionalCode code, int blockBits, TrellisDecoder decoder) : ICodeTrial
{
    public const int MaxBlockBits = 1 << 22;

    public int InformationBits { get; } =
        blockBits is >= 1 and <= MaxBlockBits
            ? blockBits
            : throw new InvalidInputException($"a block must have from 1 to {MaxBlockBits} bits, not {blockBits}");

    public double Rate => (double)InformationBits / code.SymbolsFor(InformationBits);

    public void Run(IChannel channel, ulong seed, int firstFrame, Span<int> bitErrors)
    {
        var viterbi = new ViterbiDecoder(code);
        var bcjr = BcjrDecoder.Create(code, decoder == TrellisDecoder.Exact ? BcjrKind.Exact : BcjrKind.MaxLog);
        (byte[] sent, byte[] decided) = (new byte[InformationBits + 64], new byte[InformationBits]);
        byte[] symbols = new byte[code.SymbolsFor(InformationBits)];
        (float[] llrs, float[] posteriors) = (new float[symbols.Length], new float[InformationBits]);
        for (int i = 0; i < bitErrors.Length; i++)
        {
            ICodeTrial.FillRandom(seed, firstFrame + i, sent);
            code.Encode(sent.AsSpan(0, InformationBits), symbols);
            channel.Transmit(firstFrame + i, symbols, llrs);
            if (decoder == TrellisDecoder.Viterbi)
            {
                viterbi.Decode(llrs, decided);
            }
            else
            {
                bcjr.Decode(llrs, [], posteriors);
                for (int bit = 0; bit < decided.Length; bit++)
                {
                    // A branch on a random bit would be mispredicted half the time.
                    decided[bit] = Unsafe.BitCast<bool, byte>(posteriors[bit] < 0);
                }
            }

            bitErrors[i] = TensorPrimitives.HammingDistance<byte>(sent.AsSpan(0, InformationBits), decided);
        }
    }
}
