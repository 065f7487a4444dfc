namespace Jscd.Fec.Ldpc.Standards;

/// <summary>One of NR's two base graphs at one lifting size (TS 38.212, 5.2.2 and 5.3.2).</summary>
internal readonly record struct NrGraph(int BaseGraph, int LiftingSize)
{
    private const int LargestLifting = 384;

    // Each set of lifting sizes is one of these times the powers of two.
    private static readonly int[] SetSeeds = [2, 3, 5, 7, 9, 11, 13, 15];

    /// <summary>The information bits and the fillers.</summary>
    public int SystematicBits => LiftingSize * (BaseGraph == 1 ? 22 : 10);

    public int ParityBits => LiftingSize * (BaseGraph == 1 ? 46 : 42);

    /// <summary>The parity bits that depend on each other. Each later one is in its own check alone.</summary>
    public int CoreParityBits => 4 * LiftingSize;

    /// <summary>The first two blocks are never sent.</summary>
    public int UnsentBits => 2 * LiftingSize;

    /// <summary>The rule of 7.2.2, with the information bits as the payload.</summary>
    public static int BaseGraphFor(CodeSize size)
    {
        (long sent, long information) = (size.SentBits, size.InformationBits);
        return information <= 292 || (information <= 3824 && 100 * information <= 67 * sent) || 4 * information <= sent ? 2 : 1;
    }

    /// <summary>The least lifting that holds the information bits.</summary>
    public static NrGraph For(CodeSize size)
    {
        int baseGraph = BaseGraphFor(size);
        int columns = (baseGraph, size.InformationBits) switch
        {
            (1, _) => 22,
            (_, > 640) => 10,
            (_, > 560) => 9,
            (_, > 192) => 8,
            _ => 6,
        };
        int lifting = Enumerable.Range(2, LargestLifting - 1).First(z => SetOf(z) >= 0 && z * columns >= size.InformationBits);
        return new NrGraph(baseGraph, lifting);
    }

    /// <summary>The standard's k0 for each redundancy version, as a column of the whole matrix.</summary>
    public int[] VersionStarts()
    {
        int[] blocks = BaseGraph == 1 ? [0, 17, 33, 56] : [0, 13, 25, 43];
        (int unsent, int lifting) = (UnsentBits, LiftingSize);
        return Array.ConvertAll(blocks, block => unsent + (block * lifting));
    }

    /// <summary>The first checks and their parity bits. Fillers are known zeros, so their columns are left out.</summary>
    public ParityCheckMatrix Matrix(int informationBits, int parityBits)
    {
        int set = SetOf(LiftingSize);
        int[][] blockRows =
        [
            .. CodeTables
                .Read("nr", $"{BaseGraph}")
                .GroupBy(block => block[0])
                .Take((parityBits + LiftingSize - 1) / LiftingSize)
                .Select(row => row.SelectMany(block => new[] { block[1], block[2 + set] }).ToArray()),
        ];
        int[][] checks = Lifting.Circulants(blockRows, LiftingSize)[..parityBits];
        for (int check = 0; check < checks.Length; check++)
        {
            checks[check] = WithoutFillers(checks[check], informationBits);
        }

        return new ParityCheckMatrix(informationBits + parityBits, checks);
    }

    /// <summary>Where a column is once the fillers are left out. A filler gives the first parity bit.</summary>
    public int BitOf(int column, int informationBits) => Math.Min(column, informationBits) + Math.Max(0, column - SystematicBits);

    private static int SetOf(int liftingSize) =>
        Array.FindIndex(SetSeeds, seed => liftingSize % seed == 0 && int.IsPow2(liftingSize / seed));

    private int[] WithoutFillers(int[] columns, int informationBits)
    {
        int kept = 0;
        foreach (int column in columns)
        {
            if (column < informationBits || column >= SystematicBits)
            {
                columns[kept++] = BitOf(column, informationBits);
            }
        }

        return columns[..kept];
    }
}
