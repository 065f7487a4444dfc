using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Core;

namespace Jscd.Channels;

/// <summary>
/// Random numbers that are a pure function of (seed, frame, position): the Threefry-2x32-20 block cipher, with the
/// seed as its key and the other two as its counter. They do not depend on the vector width, or on what was drawn before.
/// </summary>
internal readonly struct CounterRandom(ulong seed, uint frame)
{
    /// <summary>Positions come in blocks: 16 counters give their first outputs, and then their second.</summary>
    public const int BlockLength = 32;

    /// <summary>So many samples stay in the first cache between the sweeps over them.</summary>
    public const int ChunkLength = 32 * BlockLength;

    private const int CountersPerBlock = BlockLength / 2;
    private const uint FirstFadingCounter = 1u << 31;
    private const uint KeyParity = 0x1BD11BDA;

    /// <summary>Fills a span with standard normal samples, from the start of a block. Their magnitude never passes 6.66.</summary>
    public void FillNormal(Span<float> samples, int position = 0)
    {
        int whole = samples.Length - (samples.Length % BlockLength);
        for (int first = 0; first < whole; first += ChunkLength)
        {
            FillNormalBlocks((position + first) / BlockLength, samples[first..Math.Min(first + ChunkLength, whole)]);
        }

        if (whole < samples.Length)
        {
            Span<float> last = stackalloc float[BlockLength];
            FillNormalBlocks((position + whole) / BlockLength, last);
            last[..(samples.Length - whole)].CopyTo(samples[whole..]);
        }
    }

    /// <summary>Fills a span with Rayleigh samples of mean square 1, from position 0, independent of the normal ones.</summary>
    public void FillRayleigh(Span<float> samples)
    {
        Span<float> chunk = stackalloc float[Vector<float>.Count];
        for (int position = 0; position < samples.Length; position += chunk.Length)
        {
            // A uniform sample can round to 1, and a gain of 0 could not be divided by.
            Vector<float> power = -PortableMath.Log(ToUniform(Draw(FirstFadingCounter + (uint)position).First));
            Vector.SquareRoot(Vector.MaxNative(power, new Vector<float>(1e-8f))).CopyTo(chunk);
            chunk[..Math.Min(chunk.Length, samples.Length - position)].CopyTo(samples[position..]);
        }
    }

    /// <summary>The two outputs of consecutive counters, one in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector<uint> First, Vector<uint> Second) Draw(uint firstCounter)
    {
        uint key0 = (uint)seed,
            key1 = (uint)(seed >> 32),
            key2 = key0 ^ key1 ^ KeyParity;
        (Vector<uint> x, Vector<uint> y) = (Vector<uint>.Indices + new Vector<uint>(firstCounter + key0), new Vector<uint>(frame + key1));
        (x, y) = FourRounds(x, y, 13, 15, 26, 6, key1, key2 + 1);
        (x, y) = FourRounds(x, y, 17, 29, 16, 24, key2, key0 + 2);
        (x, y) = FourRounds(x, y, 13, 15, 26, 6, key0, key1 + 3);
        (x, y) = FourRounds(x, y, 17, 29, 16, 24, key1, key2 + 4);
        return FourRounds(x, y, 13, 15, 26, 6, key2, key0 + 5);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<uint>, Vector<uint>) FourRounds(
        Vector<uint> x,
        Vector<uint> y,
        int turn1,
        int turn2,
        int turn3,
        int turn4,
        uint keyX,
        uint keyY
    )
    {
        y = Rotate(y, turn1) ^ (x += y);
        y = Rotate(y, turn2) ^ (x += y);
        y = Rotate(y, turn3) ^ (x += y);
        y = Rotate(y, turn4) ^ (x += y);
        return (x + new Vector<uint>(keyX), y + new Vector<uint>(keyY));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Rotate(Vector<uint> value, int bits) => (value << bits) | (value >>> (32 - bits));

    /// <summary>Uniform between 0 and 1, and never 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> ToUniform(Vector<uint> bits) =>
        (Vector.ConvertToSingle(Vector.AsVectorInt32(bits >>> 1)) + new Vector<float>(0.5f)) * (1f / (1u << 31));

    // The Box-Muller transform. The angle covers half a turn, and a spare bit picks the half.
    // Each step is one long chain, so each has its own sweep, in which the processor can overlap many.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillNormalBlocks(int firstBlock, Span<float> samples)
    {
        Span<Vector<uint>> bits = MemoryMarshal.Cast<float, Vector<uint>>(samples);
        Span<Vector<float>> values = MemoryMarshal.Cast<float, Vector<float>>(samples);
        int half = CountersPerBlock / Vector<float>.Count,
            pairs = bits.Length / 2;
        for (int pair = 0; pair < pairs; pair++)
        {
            int at = pair + (pair & -half);
            (bits[at], bits[at + half]) = Draw((uint)((firstBlock * CountersPerBlock) + (pair * Vector<float>.Count)));
        }

        for (int pair = 0; pair < pairs; pair++)
        {
            int at = pair + (pair & -half);
            values[at] = Vector.SquareRoot(PortableMath.Log(ToUniform(bits[at])) * -2f) ^ Vector.AsVectorSingle(bits[at] << 31);
        }

        for (int pair = 0; pair < pairs; pair++)
        {
            int at = pair + (pair & -half);
            Vector<float> radius = values[at],
                angle = Vector.ConvertToSingle(Vector.AsVectorInt32(bits[at + half])) * (MathF.PI / (1L << 32));
            (Vector<float> sin, Vector<float> cos) = PortableMath.SinCos(angle);
            (values[at], values[at + half]) = (radius * cos, radius * sin);
        }
    }
}
