using Jscd.Core;

namespace Jscd.Fec.Ldpc.Encoders;

/// <summary>What the spare checks of a <see cref="Triangulation"/> say of its gap bits: a small dense system, eliminated.</summary>
internal sealed class GapSystem
{
    private const int StepsBetweenReports = 1024;

    private readonly LongSetup _setup;

    public GapSystem(ParityCheckMatrix matrix, int firstUnknown, LongSetup setup)
    {
        _setup = setup;
        Matrix = matrix;
        FirstUnknown = firstUnknown;
        Order = new Triangulation(matrix, firstUnknown);
        int gap = Order.GapBits.Count;
        int spares = Order.SpareChecks.Length;

        var inGapBits = new BitMatrix(matrix.Bits - firstUnknown, gap);
        for (int i = 0; i < gap; i++)
        {
            Bits.Flip(inGapBits[Order.GapBits[i] - firstUnknown], i);
        }

        Substitute(inGapBits, Order.StepsBeforeSpares);
        Reduced = new BitMatrix(spares, gap);
        Recipes = new BitMatrix(spares, spares);
        for (int i = 0; i < spares; i++)
        {
            AddOthers(inGapBits, Order.SpareChecks[i], except: -1, Reduced[i]);
            Bits.Flip(Recipes[i], i);
        }

        Pivots = Reduced.Eliminate([.. Enumerable.Range(0, gap)], Recipes, setup);
    }

    public ParityCheckMatrix Matrix { get; }

    public int FirstUnknown { get; }

    public Triangulation Order { get; }

    /// <summary>A row for each spare check and a column for each gap bit.</summary>
    public BitMatrix Reduced { get; }

    /// <summary>The spare checks that each row of <see cref="Reduced"/> is the sum of.</summary>
    public BitMatrix Recipes { get; }

    public List<Pivot> Pivots { get; }

    /// <summary>Takes the first steps for many words at once, with zeros for the known bits.</summary>
    /// <param name="words">A row for each unknown bit and a column for each word. Only the rows of the gap bits are set.</param>
    /// <param name="steps">How many.</param>
    public void Substitute(BitMatrix words, int steps)
    {
        for (int step = 0; step < steps && words.Columns > 0; step++)
        {
            if (step % StepsBetweenReports == 0)
            {
                _setup.Report("substituting", step, steps);
            }

            (int check, int bit) = Order.Steps[step];
            AddOthers(words, check, bit, words[bit - FirstUnknown]);
        }
    }

    private void AddOthers(BitMatrix words, int check, int except, Span<byte> sum)
    {
        foreach (int bit in Matrix.BitsOf(check))
        {
            if (bit >= FirstUnknown && bit != except)
            {
                BitMatrix.Add(words[bit - FirstUnknown], sum);
            }
        }
    }
}
