using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Jscd.Channels.Modems;

/// <summary>A Gray-mapped constellation of mean energy 1.</summary>
/// <remarks>
/// QAM is two equal parts that noise does not mix: a row of levels on each axis. As in TS 38.211 (5.1), a symbol's bits go to the
/// axes in turn, the strongest first. BPSK is one such row, and 8-PSK is one part that spans both axes.
/// </remarks>
internal sealed class Modulation
{
    // Multiplying by this sends bit 8i to bit 56 + i.
    private const ulong Gather = 0x0102040810204080;

    // By a symbol's bits, with the first as the lowest.
    private readonly (float InPhase, float Quadrature)[] _symbols;

    private Modulation(string name, int parts, (float X, float Y)[] points)
    {
        Name = name;
        Parts = parts;
        Points = points;
        PartBits = int.Log2(points.Length);
        _symbols = new (float, float)[1 << Bits];
        Span<byte> bits = stackalloc byte[Bits];
        for (int symbol = 0; symbol < _symbols.Length; symbol++)
        {
            for (int bit = 0; bit < Bits; bit++)
            {
                bits[bit] = (byte)((symbol >> bit) & 1);
            }

            _symbols[symbol] = PointOf(bits);
        }
    }

    public static Modulation Bpsk { get; } = new("bpsk", 1, [(1, 0), (-1, 0)]);

    public static Modulation Psk8 { get; } = new("8psk", 1, Octagon());

    public static IReadOnlyList<Modulation> All { get; } = [Bpsk, Qam("qpsk", 1), Psk8, Qam("16qam", 2), Qam("64qam", 3), Qam("256qam", 4)];

    public string Name { get; }

    public int Parts { get; }

    public int PartBits { get; }

    /// <summary>Those of one part, by their labels. A label's first bit is its highest.</summary>
    public (float X, float Y)[] Points { get; }

    /// <summary>In one symbol.</summary>
    public int Bits => Parts * PartBits;

    /// <summary>If not, a receiver cannot tell the points apart without knowing the gain.</summary>
    public bool HasOneAmplitude => Parts == 1 || PartBits == 1;

    /// <summary>The symbols that some bits take. Zeros fill the last.</summary>
    public static long SymbolsFor(long bits, int bitsPerSymbol) => (bits + bitsPerSymbol - 1) / bitsPerSymbol;

    public int SymbolsFor(int bits) => (int)SymbolsFor(bits, Bits);

    /// <summary>Takes one bit in each byte, and gives each symbol's two coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Map(ReadOnlySpan<byte> bits, Span<float> inPhase, Span<float> quadrature)
    {
        (float, float)[] symbols = _symbols;
        int stride = Bits;
        int symbol = 0;
        for (; bits.Length >= sizeof(ulong); bits = bits[stride..], symbol++)
        {
            int eight = (int)((BinaryPrimitives.ReadUInt64LittleEndian(bits) * Gather) >> 56);
            (inPhase[symbol], quadrature[symbol]) = symbols[eight & (symbols.Length - 1)];
        }

        Span<byte> rest = stackalloc byte[2 * sizeof(ulong)];
        bits.CopyTo(rest);
        for (int first = 0; first < bits.Length; first += stride, symbol++)
        {
            (inPhase[symbol], quadrature[symbol]) = PointOf(rest.Slice(first, stride));
        }
    }

    public (float InPhase, float Quadrature) PointOf(ReadOnlySpan<byte> bits)
    {
        int first = 0;
        int second = 0;
        for (int bit = 0; bit < bits.Length; bit += Parts)
        {
            first = (2 * first) + bits[bit];
            second = (2 * second) + bits[bit + Parts - 1];
        }

        return Parts == 1 ? Points[first] : (Points[first].X, Points[second].X);
    }

    // TS 38.211, 5.1.3 to 5.1.6. For three bits the level is (1 - 2 b0) (4 - (1 - 2 b2) (2 - (1 - 2 b4))).
    private static Modulation Qam(string name, int axisBits)
    {
        int levels = 1 << axisBits;
        double rootMeanSquare = Math.Sqrt(2 * ((levels * levels) - 1) / 3.0);
        var points = new (float, float)[levels];
        for (int label = 0; label < levels; label++)
        {
            int level = 0;
            for (int place = 0; place < axisBits; place++)
            {
                level = (1 - (2 * ((label >> place) & 1))) * ((1 << place) - level);
            }

            points[label] = ((float)(level / rootMeanSquare), 0);
        }

        return new Modulation(name, 2, points);
    }

    // The point at k eighths of a turn has the k-th word of the reflected Gray code.
    private static (float, float)[] Octagon()
    {
        float half = MathF.Sqrt(0.5f);
        float[] cosines = [1, half, 0, -half, -1, -half, 0, half];
        var points = new (float, float)[cosines.Length];
        for (int eighths = 0; eighths < points.Length; eighths++)
        {
            points[eighths ^ (eighths >> 1)] = (cosines[eighths], cosines[(eighths + 6) % 8]);
        }

        return points;
    }
}
