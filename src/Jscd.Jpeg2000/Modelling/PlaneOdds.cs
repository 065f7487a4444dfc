using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Jscd.Jpeg2000.Modelling;

/// <summary>The model's log odds for every decision of one bit-plane of a block.</summary>
/// <remarks>The network runs once for the plane. Only a few terms depend on what the plane itself has decided so far.</remarks>
internal sealed unsafe class PlaneOdds
{
    private const int Lanes = 8;

    // Terms lie a vector apart. These are the network's outputs, turned the right way round.
    private const int One = 0;
    private const int ByVertical = 1 * Lanes;
    private const int ByHorizontal = 2 * Lanes;
    private const int ByDiagonal = 3 * Lanes;
    private const int Positive = 4 * Lanes;
    private const int PositiveByVertical = 5 * Lanes;
    private const int PositiveByHorizontal = 6 * Lanes;
    private const int Terms = 7;

    private float[] _terms = [];
    private float[] _quiet = [];
    private int _width;
    private int _rowLength;

    /// <summary>Where a coefficient's terms start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PlaceOf(int x, int y) => (y * _rowLength) + ((x >> 3) * Terms * Lanes) + (x & 7);

    /// <summary>That a refinement bit is 1, or that a coefficient with no newly significant neighbour becomes significant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float OfOne(int place) => _terms[place + One];

    /// <param name="place">The coefficient.</param>
    /// <param name="fresh">Its neighbours that have become significant in this plane, row by row from bit 0.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float OfSignificance(int place, uint fresh) =>
        _terms[place + One]
        + (BitOperations.PopCount(fresh & 0b010_000_010) * _terms[place + ByVertical])
        + (BitOperations.PopCount(fresh & 0b000_101_000) * _terms[place + ByHorizontal])
        + (BitOperations.PopCount(fresh & 0b101_000_101) * _terms[place + ByDiagonal]);

    /// <summary>Given the sums of the signs of those neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float OfPositive(int place, int vertical, int horizontal) =>
        _terms[place + Positive] + (vertical * _terms[place + PositiveByVertical]) + (horizontal * _terms[place + PositiveByHorizontal]);

    /// <summary>The log of the chance that none of a stripe column's four becomes significant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float LogChanceOfQuiet(int x, int stripe) => _quiet[(stripe * _width) + x];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(PlaneInputs inputs, Network network)
    {
        int height = inputs.Block.Height;
        _width = inputs.Block.Width;
        _rowLength = ((_width + Lanes - 1) / Lanes) * Terms * Lanes;
        _terms = _terms.Length >= height * _rowLength ? _terms : new float[height * _rowLength];
        _quiet = _quiet.Length >= (height + 3) / 4 * _width ? _quiet : new float[(height + 3) / 4 * _width];
        Array.Clear(_quiet);
        int turn = inputs.IsTransposed ? 1 : 0;
        Vector256<float>* units = stackalloc Vector256<float>[Network.Units];
        Vector256<float>* outputs = units + Network.FirstOutput;
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < _width; x += Lanes)
            {
                Vector256<float> side = inputs.Describe(x, y, units);
                network.Run(units);
                int place = PlaceOf(x, y);
                (outputs[Output.One] + (outputs[Output.ByLean] * units[PlaneInputs.Lean])).CopyTo(_terms, place + One);
                outputs[Output.ByAcross - turn].CopyTo(_terms, place + ByVertical);
                outputs[Output.ByAlong + turn].CopyTo(_terms, place + ByHorizontal);
                outputs[Output.ByDiagonal].CopyTo(_terms, place + ByDiagonal);
                (side * outputs[Output.Sign]).CopyTo(_terms, place + Positive);
                outputs[Output.SignByAcross - turn].CopyTo(_terms, place + PositiveByVertical);
                outputs[Output.SignByAlong + turn].CopyTo(_terms, place + PositiveByHorizontal);
            }

            Span<float> quiet = _quiet.AsSpan(y / 4 * _width, _width);
            for (int x = 0; x < quiet.Length; x++)
            {
                quiet[x] += LogOdds.LogChance(-OfOne(PlaceOf(x, y)));
            }
        }
    }
}
