using System.Runtime.InteropServices;
using Jscd.Channels;
using Jscd.Core;
using Jscd.Fec.Convolutional;
using Jscd.Imaging;
using Jscd.Jpeg;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Transform;
using Jscd.Jpeg.Trellis;

namespace Jscd.Studies.ErrorRates;

/// <summary>The link of Xiang et al., section VI: a picture's DC symbols, without amplitude bits, through two codes.</summary>
/// <remarks>Every frame has the same symbols, with its own noise and interleaver. Several threads may run one trial at once.</remarks>
internal sealed class DcSymbolTrial
{
    // Table I gives four symbols no chance at all, and a picture may have them.
    private const double LeastProbability = 1e-4;

    private readonly PrefixCode _code;
    private readonly ConvolutionalCode _inner;
    private readonly BcjrKind? _kind;
    private readonly BitTrellis _trellis;
    private readonly byte[] _symbols;
    private readonly byte[] _bits;

    private DcSymbolTrial(byte[] symbols, PrefixCode code, ConvolutionalCode inner, BcjrKind? kind, int iterations)
    {
        (_symbols, _code, _inner, _kind, Iterations) = (symbols, code, inner, kind, iterations);
        _bits = [.. symbols.SelectMany(symbol => Enumerable.Range(0, code[symbol].Length).Select(bit => (byte)code[symbol].BitAt(bit)))];
        _trellis = BitTrellis.Of(code, [.. ReversibleCodes.PrintedDcProbabilities.Select(chance => Math.Max(chance, LeastProbability))]);
    }

    public int Iterations { get; }

    public int Symbols => _symbols.Length;

    /// <summary>Of the variable-length code's output.</summary>
    public int CodedBits => _bits.Length;

    /// <summary>The Huffman code's bits for each channel symbol. At one Eb/N0 all codes thus spend the same energy on a frame.</summary>
    public double Rate => (double)_symbols.Sum(symbol => HuffmanTables.LuminanceDc[symbol].Length) / _inner.SymbolsFor(CodedBits);

    /// <summary>The sizes of the luminance's DC differences, with the quantiser that the standard prints.</summary>
    public static byte[] SymbolsOf(Picture picture) =>
        [.. new JpegEncoder(picture, halvesChroma: false, restartMcus: 0).DcSymbols(Quantiser.UnitScale).Select(symbol => (byte)symbol)];

    /// <summary>The receiver of figure 4, which takes the symbols' probabilities from Table I.</summary>
    public static DcSymbolTrial Joint(byte[] symbols, PrefixCode code, ConvolutionalCode inner, BcjrKind kind, int iterations) =>
        iterations >= 1
            ? new(symbols, code, inner, kind, iterations)
            : throw new InvalidInputException("there must be at least 1 iteration");

    /// <summary>The receiver of figure 2: the Huffman code, no interleaver, and Viterbi's algorithm.</summary>
    public static DcSymbolTrial Separate(byte[] symbols, ConvolutionalCode inner) =>
        new(symbols, HuffmanTables.LuminanceDc, inner, null, 1);

    /// <summary>The symbol errors of each of a run of frames after each iteration, as <see cref="EditDistance"/> counts them.</summary>
    public int[][] Run(IChannel channel, ulong seed, int firstFrame, int frames)
    {
        ulong firstSeed = new SplitMix(seed).Next();
        NoisyFrame[] sent = [.. Enumerable.Range(firstFrame, frames).Select(frame => Send(channel, frame, firstSeed + (ulong)frame))];
        return _kind is { } kind ? DecodeJointly(sent, BcjrDecoder.Create(_inner, kind)) : DecodeSeparately(sent);
    }

    private NoisyFrame Send(IChannel channel, int frame, ulong interleaverSeed)
    {
        Interleaver interleaver = _kind is null ? Interleaver.Identity(CodedBits) : Interleaver.Random(CodedBits, interleaverSeed);
        (byte[] shuffled, byte[] codeword) = (new byte[CodedBits], new byte[_inner.SymbolsFor(CodedBits)]);
        interleaver.Interleave<byte>(_bits, shuffled);
        _inner.Encode(shuffled, codeword);
        float[] llrs = new float[codeword.Length];
        channel.Transmit(frame, codeword, llrs);
        return new NoisyFrame(interleaver, llrs);
    }

    private int[][] DecodeSeparately(NoisyFrame[] frames)
    {
        (ViterbiDecoder viterbi, byte[] decided, int[][] errors) = (new(_inner), new byte[CodedBits], new int[frames.Length][]);
        foreach ((int frame, NoisyFrame sent) in frames.Index())
        {
            viterbi.Decode(sent.Llrs, decided);
            errors[frame] = [SymbolErrors(decided)];
        }

        return errors;
    }

    // The frames lie end to end, so that the APP decoder can give each a lane.
    private int[][] DecodeJointly(NoisyFrame[] frames, BcjrDecoder bcjr)
    {
        var app = new AppDecoder(_trellis);
        BitRange[] ranges = [.. frames.Select((_, frame) => new BitRange(frame * CodedBits, CodedBits))];
        (float[] fromChannel, float[] fromSource) = (new float[ranges[^1].End], new float[ranges[^1].End]);
        (float[] priors, float[] extrinsic, byte[] decided) = (new float[CodedBits], new float[CodedBits], new byte[CodedBits]);
        int[][] errors = [.. frames.Select(_ => new int[Iterations])];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            foreach ((NoisyFrame sent, BitRange range) in frames.Zip(ranges))
            {
                sent.Interleaver.Interleave<float>(fromSource.AsSpan(range.Start, CodedBits), priors);
                bcjr.Decode(sent.Llrs, priors, extrinsic);
                sent.Interleaver.Deinterleave<float>(extrinsic, fromChannel.AsSpan(range.Start, CodedBits));
            }

            app.Decode(fromChannel, ranges, fromSource);
            foreach ((int frame, BitRange range) in ranges.Index())
            {
                for (int bit = 0; bit < decided.Length; bit++)
                {
                    decided[bit] = fromChannel[range.Start + bit] + fromSource[range.Start + bit] < 0 ? (byte)1 : (byte)0;
                }

                errors[frame][iteration] = SymbolErrors(decided);
            }
        }

        return errors;
    }

    // Bits that make no word are dropped, and reading goes on from the next.
    private int SymbolErrors(byte[] decided)
    {
        if (decided.AsSpan().SequenceEqual(_bits))
        {
            return 0;
        }

        byte[] packed = new byte[(CodedBits + 7) / 8];
        Bits.Pack(decided, packed);
        List<byte> read = new(Symbols);
        for (var reader = new BitReader(packed, new BitRange(0, CodedBits)); reader.Remaining > 0;)
        {
            if (_code.Read(ref reader) is int symbol and not PrefixCode.NoSymbol)
            {
                read.Add((byte)symbol);
            }
        }

        // Added symbols can take the distance past the number sent, and a rate cannot pass 1.
        return Math.Min(Symbols, EditDistance.Between(_symbols, CollectionsMarshal.AsSpan(read)));
    }

    private sealed record NoisyFrame(Interleaver Interleaver, float[] Llrs);
}
