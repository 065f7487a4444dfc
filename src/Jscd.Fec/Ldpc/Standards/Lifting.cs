namespace Jscd.Fec.Ldpc.Standards;

/// <summary>Makes a matrix's checks from rows of square blocks, each of which is a permutation.</summary>
internal static class Lifting
{
    /// <param name="blockRows">For each row of blocks, pairs of a block's column and its label.</param>
    /// <param name="size">The side of a block.</param>
    /// <param name="permute">From a label and a row of its block, the column of that row's one.</param>
    public static int[][] Lift(int[][] blockRows, int size, Func<int, int, int> permute)
    {
        int[][] checks = new int[blockRows.Length * size][];
        for (int check = 0; check < checks.Length; check++)
        {
            int[] pairs = blockRows[check / size];
            checks[check] = new int[pairs.Length / 2];
            for (int block = 0; block < checks[check].Length; block++)
            {
                checks[check][block] = (pairs[2 * block] * size) + permute(pairs[(2 * block) + 1], check % size);
            }
        }

        return checks;
    }

    /// <summary>The labels are cyclic shifts.</summary>
    public static int[][] Circulants(int[][] blockRows, int size) => Lift(blockRows, size, (shift, row) => (row + shift) % size);
}
