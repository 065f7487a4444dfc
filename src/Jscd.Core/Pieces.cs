namespace Jscd.Core;

internal static class Pieces
{
    /// <summary>Cuts some items into pieces of one size, but for the last, and lets idle cores share them.</summary>
    /// <param name="items">How many there are.</param>
    /// <param name="size">The items in a piece.</param>
    /// <param name="work">Takes a piece's first item and its count.</param>
    public static void Share(int items, int size, Action<int, int> work) =>
        Cores.Share((int)(((long)items + size - 1) / size), piece => work(piece * size, Math.Min(size, items - (piece * size))));
}
