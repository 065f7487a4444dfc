using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Transform;

namespace Jscd.Jpeg.Scan;

/// <summary>Reads the blocks of one restart interval (T.81, F.2.2), and notices whatever no encoder could have written.</summary>
internal ref struct BlockReader(CodedScan scan, int interval)
{
    // No coefficient of 8-bit samples is larger, and rounding adds at most half a step.
    private const float MaxCoefficient = 1024;

    private readonly bool _isPartitioned = scan.Format.Syntax == ScanSyntax.Partitioned;
    private readonly int[] _dcLevels = new int[scan.Format.Layout.Components.Count];
    private BitReader _words = new(scan.Data, scan.Intervals[interval]);
    private BitReader _amplitudes = new(scan.Data, scan.Amplitudes.ElementAtOrDefault(interval));

    public readonly bool IsAtEnd => _words.Remaining <= scan.PaddingBits && _amplitudes.Remaining == 0;

    /// <summary>Gives the next block's coefficients in zigzag order, or false if its bits are damaged.</summary>
    public bool TryRead(int component, scoped Span<float> coefficients)
    {
        (BlockCodes codes, float[] steps) = (scan.Format.Codes[component], scan.Format.Steps[component]);
        coefficients.Clear();
        int dcSize = codes.Dc.Read(ref _words);
        if (dcSize is PrefixCode.NoSymbol or > JpegSymbols.MaxDcSize)
        {
            return false;
        }

        _dcLevels[component] += ReadValue(dcSize);
        bool isSound = TryDequantise(_dcLevels[component], steps[0], out coefficients[0]);
        for (int next = 1; isSound && (next < Dct.Area || _isPartitioned); next++)
        {
            int symbol = codes.Ac.Read(ref _words);
            if (symbol == JpegSymbols.EndOfBlock)
            {
                break;
            }

            next += JpegSymbols.Run(symbol);
            isSound =
                symbol != PrefixCode.NoSymbol
                && next < Dct.Area
                && TryDequantise(ReadValue(JpegSymbols.Size(symbol)), steps[next], out coefficients[next]);
        }

        return isSound && _words.Remaining >= 0 && _amplitudes.Remaining >= 0;
    }

    private static bool TryDequantise(int level, float step, out float coefficient) =>
        Math.Abs(coefficient = level * step) <= MaxCoefficient + step;

    private int ReadValue(int size) => JpegSymbols.Extend(_isPartitioned ? _amplitudes.Read(size) : _words.Read(size), size);
}
