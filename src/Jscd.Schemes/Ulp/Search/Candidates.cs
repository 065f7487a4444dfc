using Jscd.Fec.ReedSolomon;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>The guesses for one column that survive all that can be checked of it alone. They are found as they are asked for.</summary>
internal sealed class Candidates(ErasedStream stream, Verifier verifier, ColumnChecks checks)
{
    private const int SymbolValues = 256;

    private readonly ColumnOffer _offer = stream.OfferOf(checks.Column)!;
    private readonly List<int> _survivors = [];
    private int _tried;

    public ColumnChecks Checks => checks;

    /// <summary>The survivor of that number, or null if there are not so many. Looking for it overwrites the column's holes.</summary>
    public int? this[int number]
    {
        get
        {
            while (number >= _survivors.Count && _tried < 1 << (8 * checks.Depth))
            {
                TryNext();
            }

            return number < _survivors.Count ? _survivors[number] : null;
        }
    }

    private void TryNext()
    {
        if (checks.Depth > 1 && _tried % SymbolValues == 0 && !PivotHolds((byte)(_tried / SymbolValues)))
        {
            _tried += SymbolValues;
            return;
        }

        int guess = checks.Depth == 1 ? _tried : GuessWithPivot(_tried / SymbolValues, _tried % SymbolValues);
        verifier.Work += _tried++ % 16 == 0 ? 1 : 0;
        foreach (Hint hint in checks.Hints)
        {
            if ((_offer.SymbolAt(hint.Symbol, guess) & hint.Mask) != hint.Bits)
            {
                return;
            }
        }

        if (checks.Probes.Count > 0)
        {
            stream.Fill(checks.Column, guess);
        }

        foreach (Chunk probe in checks.Probes)
        {
            if (verifier.FailureAhead(probe) is not null)
            {
                verifier.Verifications++;
                return;
            }
        }

        _survivors.Add(guess);
    }

    private bool PivotHolds(byte value)
    {
        if (checks.PivotProbe is not { } probe)
        {
            return checks.Hints.All(hint => hint.Symbol != checks.Pivot || (value & hint.Mask) == hint.Bits);
        }

        stream.Bytes[stream.OffsetOf(checks.Column, checks.Pivot)] = value;
        verifier.Verifications++;
        return verifier.FailureAhead(probe) is null;
    }

    // Any two erased symbols fix a column, since the code is MDS. So the guess can be found from the pivot and the first.
    private int GuessWithPivot(int pivotValue, int other)
    {
        int pivot = checks.Pivot;
        return pivot == 0
            ? (pivotValue << 8) | other
            : (other << 8) | GaloisField.Divide(pivotValue ^ _offer.SymbolAt(pivot, other << 8), _offer.Directions[1][pivot]);
    }
}
