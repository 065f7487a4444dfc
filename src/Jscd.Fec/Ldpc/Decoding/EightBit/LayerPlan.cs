using System.Runtime.CompilerServices;

namespace Jscd.Fec.Ldpc.Decoding.EightBit;

/// <summary>Cuts a matrix into layers of checks that share no bit, and each layer into strips with one check in each vector lane.</summary>
/// <remarks>
/// Within a circulant, the bits of a strip's edge lie side by side, and one load fetches them. Where a circulant wraps round or ends,
/// they are pieced together in a patch before the layer, and put back after it. So any matrix works, and one that is not
/// quasi-cyclic is only slow. Since a layer's checks share no bit, the result is that of one check at a time, at any width.
/// </remarks>
internal sealed class LayerPlan
{
    private readonly List<int> _sources = [];
    private readonly List<Wrap> _wraps = [];
    private readonly List<int> _blanks = [];
    private readonly List<Piece> _pieces = [];
    private readonly List<(int Patch, int Place)> _strays = [];

    public LayerPlan(ParityCheckMatrix matrix, int lanes)
    {
        var order = CirculantOrder.Of(matrix);
        Matrix = matrix;
        Lanes = lanes;
        PlaceOfBit = order.PlaceOfBit;

        // A piece is read and written as a whole vector, which may reach past the last bit.
        FirstPatch = ((matrix.Bits / lanes) + 2) * lanes;
        int[][] rows = order.Rows(matrix);
        int[] layerOfPlace = new int[matrix.Bits];
        List<Layer> layers = [];
        for (int first = 0, end; first < rows.Length; first = end)
        {
            end = EndOfLayer(rows, first, layerOfPlace);
            layers.Add(LayerOf(rows.AsSpan(first..end)));
        }

        Layers = [.. layers];
    }

    public ParityCheckMatrix Matrix { get; }

    public int Lanes { get; }

    /// <inheritdoc cref="CirculantOrder.PlaceOfBit"/>
    public int[]? PlaceOfBit { get; }

    /// <summary>The patches follow the posteriors, and are addressed in the same way.</summary>
    public int FirstPatch { get; }

    public int MostPatches { get; private set; }

    /// <summary>One for each edge of each strip's checks.</summary>
    public int MessageBytes { get; private set; }

    public Layer[] Layers { get; }

    // A layer also ends with its row of circulants, so that the next row's strips start at its top.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int EndOfLayer(int[][] rows, int first, int[] layerOfPlace)
    {
        bool followed = false;
        for (int next = first; next < rows.Length; next++)
        {
            bool follows = next > first && CirculantOrder.Follows(rows[next - 1], rows[next]);
            bool ends = followed && !follows;
            foreach (int place in rows[next])
            {
                ends |= next > first && layerOfPlace[place] == first + 1;
                layerOfPlace[place] = first + 1;
            }

            if (ends)
            {
                return next;
            }

            followed = follows;
        }

        return rows.Length;
    }

    private Layer LayerOf(ReadOnlySpan<int[]> rows)
    {
        _sources.Clear();
        _wraps.Clear();
        _blanks.Clear();
        _pieces.Clear();
        _strays.Clear();
        var strips = new Strip[(rows.Length + Lanes - 1) / Lanes];
        for (int number = 0; number < strips.Length; number++)
        {
            ReadOnlySpan<int[]> strip = rows[(number * Lanes)..Math.Min(rows.Length, (number + 1) * Lanes)];
            int weight = 0;
            foreach (int[] row in strip)
            {
                weight = Math.Max(weight, row.Length);
            }

            for (int edge = 0; edge < weight; edge++)
            {
                _sources.Add(RunFrom(strip, 0, edge) == Lanes ? strip[0][edge] : AddPatch(strip, edge));
            }

            strips[number] = new Strip(strip.Length, weight);
            MessageBytes += strip.Length * weight;
        }

        MostPatches = Math.Max(MostPatches, _wraps.Count + _blanks.Count);
        return new Layer(strips, [.. _sources], [.. _wraps], [.. _blanks], [.. _pieces.OrderBy(piece => piece.FirstLane)], [.. _strays]);
    }

    private int AddPatch(ReadOnlySpan<int[]> strip, int edge)
    {
        int patch = FirstPatch + (Lanes * (_wraps.Count + _blanks.Count));
        int turn = RunFrom(strip, 0, edge);
        if (turn > 0 && turn + RunFrom(strip, turn, edge) == Lanes)
        {
            _wraps.Add(new Wrap(patch, strip[0][edge], turn, strip[turn][edge] - turn));
            return patch;
        }

        _blanks.Add(patch);
        for (int lane = 0, run; lane < strip.Length; lane += Math.Max(1, run))
        {
            run = RunFrom(strip, lane, edge);
            if (run == 1)
            {
                _strays.Add((patch + lane, strip[lane][edge]));
            }
            else if (run > 1)
            {
                _pieces.Add(new Piece(patch, strip[lane][edge] - lane, lane, lane + run));
            }
        }

        return patch;
    }

    // The lanes from one on whose bits lie side by side. A check that is lighter than the strip has none for its last edges.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int RunFrom(ReadOnlySpan<int[]> strip, int lane, int edge)
    {
        int run = 0;
        while (lane + run < strip.Length && edge < strip[lane + run].Length && strip[lane + run][edge] == strip[lane][edge] + run)
        {
            run++;
        }

        return run;
    }

    /// <param name="Strips">In order.</param>
    /// <param name="Sources">For each edge of each strip, where its vector of posteriors starts.</param>
    /// <param name="Wraps">The patches of the usual kind.</param>
    /// <param name="Blanks">The other patches.</param>
    /// <param name="Pieces">What goes in those.</param>
    /// <param name="Strays">Their pieces of one byte.</param>
    public sealed record Layer(Strip[] Strips, int[] Sources, Wrap[] Wraps, int[] Blanks, Piece[] Pieces, (int Patch, int Place)[] Strays);

    /// <summary>A patch whose lanes are those of the vector at one place up to a turn, and then those of the vector at another.</summary>
    public readonly record struct Wrap(int Patch, int Before, int Turn, int After);

    public readonly record struct Strip(int Checks, int Weight);

    /// <summary>Some lanes of a patch, which stand for the same lanes of the vector that starts at a place.</summary>
    public readonly record struct Piece(int Patch, int Place, int FirstLane, int EndLane);
}
