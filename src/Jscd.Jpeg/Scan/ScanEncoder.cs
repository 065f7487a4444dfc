using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Transform;

namespace Jscd.Jpeg.Scan;

/// <summary>Quantises blocks and writes their words and amplitude bits (T.81, F.1.2).</summary>
internal sealed class ScanEncoder
{
    /// <summary>Positions of bits must fit an integer.</summary>
    private const long MaxBits = 1 << 29;

    private readonly ScanFormat _format;
    private readonly SymbolCounts _counts = new();
    private readonly BitWriter _words = new();

    // In the standard syntax this is the writer of the words.
    private readonly BitWriter _amplitudes;

    private ScanEncoder(ScanFormat format) => (_format, _amplitudes) = (format, format.Syntax == ScanSyntax.Standard ? _words : new());

    /// <summary>Takes the coefficients of all blocks in scan order, each block in zigzag order.</summary>
    /// <returns>Null if the scan would be too long to address.</returns>
    public static (CodedScan Scan, SymbolCounts Counts)? Encode(ScanFormat format, ReadOnlySpan<float> coefficients)
    {
        var encoder = new ScanEncoder(format);
        (BitRange[] words, BitRange[] amplitudes) = (new BitRange[format.Layout.Intervals], new BitRange[format.Layout.Intervals]);
        for (int interval = 0; interval < words.Length; interval++)
        {
            (int firstWord, int firstAmplitude) = ((int)encoder._words.Length, (int)encoder._amplitudes.Length);
            encoder.WriteInterval(interval, coefficients);
            if (Math.Max(encoder._words.Length, encoder._amplitudes.Length) > MaxBits)
            {
                return null;
            }

            words[interval] = new BitRange(firstWord, (int)encoder._words.Length - firstWord);
            amplitudes[interval] = new BitRange(firstAmplitude, (int)encoder._amplitudes.Length - firstAmplitude);
        }

        return (encoder.Finish(words, amplitudes), encoder._counts);
    }

    private CodedScan Finish(BitRange[] words, BitRange[] amplitudes)
    {
        if (_format.Syntax == ScanSyntax.Standard)
        {
            return new CodedScan(_format, _words.ToBytes(), words, []);
        }

        _words.Write(_amplitudes);
        return new CodedScan(
            _format,
            _words.ToBytes(),
            words,
            [.. amplitudes.Select(range => range with { Start = words[^1].End + range.Start })]
        );
    }

    private void WriteInterval(int interval, ReadOnlySpan<float> coefficients)
    {
        Span<int> levels = stackalloc int[Dct.Area],
            predictions = stackalloc int[_format.Layout.Components.Count];
        for ((int block, int end) = _format.Layout.BlocksOf(interval); block < end; block++)
        {
            int component = _format.Layout.ComponentOf(block);
            Quantiser.Quantise(coefficients.Slice(block * Dct.Area, Dct.Area), _format.Steps[component], levels);
            Write(_format.Codes[component].Dc, _counts.Dc(component), 0, levels[0] - predictions[component]);
            predictions[component] = levels[0];
            WriteAc(_format.Codes[component].Ac, _counts.Ac(component), levels[1..]);
        }
    }

    private void WriteAc(PrefixCode code, int[] counts, ReadOnlySpan<int> levels)
    {
        for (int run; (run = levels.IndexOfAnyExcept(0)) >= 0; levels = levels[(run + 1)..])
        {
            for (int skipped = 16; skipped <= run; skipped += 16)
            {
                Write(code, counts, JpegSymbols.Run(JpegSymbols.SixteenZeros), 0);
            }

            Write(code, counts, run % 16, levels[run]);
        }

        if (_format.Syntax == ScanSyntax.Partitioned || !levels.IsEmpty)
        {
            Write(code, counts, JpegSymbols.Run(JpegSymbols.EndOfBlock), 0);
        }
    }

    private void Write(PrefixCode code, int[] counts, int run, int value)
    {
        int size = JpegSymbols.SizeOf(value),
            symbol = (run << 4) | size;
        counts[symbol]++;
        _words.Write(code[symbol]);
        _amplitudes.Write(JpegSymbols.Amplitude(value), size);
    }
}
