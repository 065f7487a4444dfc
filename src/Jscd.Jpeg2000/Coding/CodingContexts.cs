using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Which MQ context codes a decision (D.3), as tables over the neighbourhoods of <see cref="StripeColumn"/>.</summary>
internal static class CodingContexts
{
    /// <summary>A first refinement with no significant neighbour. One with neighbours comes next, and then any later one.</summary>
    public const int FirstRefinementAlone = 14;

    private static readonly byte[][] SignificanceTables =
    [
        .. Enum.GetValues<Orientation>()
            .Select(orientation => Tabulate(512, neighbourhood => SignificanceContext(orientation, neighbourhood))),
    ];

    /// <summary>Twice the context plus the predicted sign, by <see cref="StripeColumn.SignNeighbourhood"/>.</summary>
    public static byte[] Sign { get; } = Tabulate(256, SignContext);

    /// <summary>The context by 3 x 3 neighbourhood, read row by row from bit 0.</summary>
    public static byte[] Significance(Orientation orientation) => SignificanceTables[(int)orientation];

    // Pinned, so that a pass can keep their addresses.
    private static byte[] Tabulate(int size, Func<int, int> entry)
    {
        byte[] table = GC.AllocateArray<byte>(size, pinned: true);
        for (int index = 0; index < size; index++)
        {
            table[index] = (byte)entry(index);
        }

        return table;
    }

    private static int SignificanceContext(Orientation orientation, int neighbourhood)
    {
        int Count(int neighbours) => int.PopCount(neighbourhood & neighbours);
        return SignificanceContext(orientation, Count(0b000_101_000), Count(0b010_000_010), Count(0b101_000_101));
    }

    /// <summary>Table D.1, by the significant neighbours in each direction.</summary>
    public static int SignificanceContext(Orientation orientation, int across, int down, int diagonal)
    {
        if (orientation == Orientation.HH)
        {
            return diagonal switch
            {
                >= 3 => 8,
                2 => 6 + Math.Min(across + down, 1),
                _ => (3 * diagonal) + Math.Min(across + down, 2),
            };
        }

        return (orientation == Orientation.HL ? (down, across) : (across, down)) switch
        {
            (2, _) => 8,
            (1, >= 1) => 7,
            (1, _) => 5 + Math.Min(diagonal, 1),
            (_, 2) => 4,
            (_, 1) => 3,
            _ => Math.Min(diagonal, 2),
        };
    }

    /// <summary>Tables D.2 and D.3, by the sum of the neighbours' signs in each direction, in the form of <see cref="Sign"/>.</summary>
    public static int SignContext(int across, int down)
    {
        int pattern = (3 * Math.Sign(across)) + Math.Sign(down);
        return (2 * (9 + Math.Abs(pattern))) + (pattern < 0 ? 1 : 0);
    }

    private static int SignContext(int neighbourhood)
    {
        int Vote(int pair) =>
            ((neighbourhood >> (2 * pair)) & 3) switch
            {
                2 => 1,
                3 => -1,
                _ => 0,
            };
        return SignContext(Vote(1) + Vote(2), Vote(0) + Vote(3));
    }
}
