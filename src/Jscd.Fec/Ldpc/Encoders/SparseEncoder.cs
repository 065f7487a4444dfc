using System.Buffers;
using System.Runtime.CompilerServices;
using Jscd.Core;

namespace Jscd.Fec.Ldpc.Encoders;

/// <summary>
/// Richardson and Urbanke's encoder. It substitutes with zeros in the gap, reads the true gap bits from the spare checks that
/// then fail, and substitutes again. The work is linear in the matrix's ones, plus the square of the gap over the vector width.
/// </summary>
internal sealed class SparseEncoder : IParityEncoder
{
    private readonly ParityCheckMatrix _matrix;
    private readonly int _informationBits;
    private readonly InformationSums _informationSums;
    private readonly int _leaves;
    private readonly InformationSums _leafSums;
    private readonly int[] _firstParityEdge;
    private readonly Pivot[] _steps;
    private readonly int _stepsBeforeSpares;
    private readonly int[] _spareChecks;
    private readonly BitMatrix _recipes;

    // Each gap bit, with its row of the recipes.
    private readonly Pivot[] _gap;

    /// <param name="parity">The system of the parity bits, which are the last and are all determined.</param>
    public SparseEncoder(GapSystem parity)
    {
        _matrix = parity.Matrix;
        _informationBits = parity.FirstUnknown;
        _leaves = LeavesOf(_matrix, _informationBits, parity.Order);
        int coreChecks = _matrix.Checks - _leaves;
        _informationSums = new InformationSums(_matrix, 0, coreChecks, _informationBits);
        _leafSums = new InformationSums(_matrix, coreChecks, _matrix.Checks, _matrix.Bits - _leaves);
        _steps = [.. parity.Order.Steps.Where(step => step.Row < coreChecks)];
        _stepsBeforeSpares = parity.Order.Steps.Take(parity.Order.StepsBeforeSpares).Count(step => step.Row < coreChecks);
        _spareChecks = parity.Order.SpareChecks;
        _recipes = parity.Recipes;
        _gap = [.. parity.Pivots.Select(pivot => pivot with { Column = parity.Order.GapBits[pivot.Column] })];
        _firstParityEdge = _matrix.FirstEdge[1..];
        for (int check = 0; check < _matrix.Checks; check++)
        {
            while (_firstParityEdge[check] > _matrix.FirstEdge[check] && _matrix.EdgeBits[_firstParityEdge[check] - 1] >= _informationBits)
            {
                _firstParityEdge[check]--;
            }
        }
    }

    public void Encode(Span<byte> word)
    {
        byte[] sums = ArrayPool<byte>.Shared.Rent(_matrix.Checks);
        _informationSums.Compute(word, sums.AsSpan(0, _matrix.Checks - _leaves));
        word[_informationBits.._matrix.Bits].Clear();
        if (_gap.Length > 0)
        {
            Substitute(_steps.AsSpan(0, _stepsBeforeSpares), sums, word);
            SolveGap(sums, word);
        }

        Substitute(_steps, sums, word);
        ArrayPool<byte>.Shared.Return(sums);
        _leafSums.Compute(word, word[(_matrix.Bits - _leaves).._matrix.Bits]);
    }

    // The last bits that are each in one check alone, in the order of the last checks, as most of NR's parity is.
    // Nothing depends on them, so they are summed last, a vector at a time.
    private static int LeavesOf(ParityCheckMatrix matrix, int informationBits, Triangulation order)
    {
        int[] checksOf = new int[matrix.Bits];
        foreach (int bit in matrix.EdgeBits)
        {
            checksOf[bit]++;
        }

        int[] solvedBy = new int[matrix.Bits];
        order.Steps.ForEach(step => solvedBy[step.Column] = step.Row + 1);
        int leaves = 0;
        while (
            leaves < Math.Min(matrix.Checks, matrix.Bits - informationBits)
            && checksOf[^(leaves + 1)] == 1
            && solvedBy[^(leaves + 1)] == matrix.Checks - leaves
        )
        {
            leaves++;
        }

        return leaves;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Substitute(ReadOnlySpan<Pivot> steps, byte[] sums, Span<byte> word)
    {
        foreach ((int check, int bit) in steps)
        {
            word[bit] ^= Fails(check, sums, word);
        }
    }

    private void SolveGap(byte[] sums, Span<byte> word)
    {
        Span<byte> failing = stackalloc byte[_recipes.RowBytes];
        for (int spare = 0; spare < _spareChecks.Length; spare++)
        {
            if (Fails(_spareChecks[spare], sums, word) != 0)
            {
                Bits.Flip(failing, spare);
            }
        }

        foreach ((int recipe, int bit) in _gap)
        {
            word[bit] = _recipes.Times(recipe, failing);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte Fails(int check, byte[] sums, ReadOnlySpan<byte> word)
    {
        int parity = sums[check];
        foreach (int bit in _matrix.EdgeBits.AsSpan(_firstParityEdge[check].._matrix.FirstEdge[check + 1]))
        {
            parity ^= word[bit];
        }

        return (byte)parity;
    }
}
