using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>Says which guesses on a path are verified: those whose checks a wrong guess would be unlikely to meet by chance.</summary>
/// <remarks>
/// A guessed symbol had 2^8 tries, and a valid pass is worth the bits by which it cuts the wrong ones down. A picture
/// from a wrong guess is worse than one without that pass, so a guess that the evidence does not outweigh is not used.
/// </remarks>
internal sealed class Trust
{
    private const double MarginBits = 2;
    private const double HeaderByteBits = 6;
    private const int PassesToConfirmHeader = 3;

    private readonly ErasedStream _stream;
    private readonly Outline _outline;
    private readonly GuessPath _path;

    // For each guessed column, the bits of its guess that nothing but the passes accounts for.
    private readonly Dictionary<int, double> _doubtBits;

    public Trust(ErasedStream stream, Outline outline, GuessPath path)
    {
        (_stream, _outline, _path) = (stream, outline, path);
        _doubtBits = path.Choices.ToDictionary(
            choice => choice.Checks.Column,
            choice => choice.IsDecisive ? -MarginBits : (8.0 * choice.Checks.Depth) - choice.Checks.HintBits
        );
        WeighHeaders();

        // A column that one block settles lightens the load on the others that run through it.
        Dictionary<int, double> alone = _doubtBits.Keys.ToDictionary(column => column, _ => 0.0);
        WeighPasses(alone);
        Columns.UnionWith(_doubtBits.Keys.Where(column => alone[column] >= _doubtBits[column] + MarginBits));
        WeighPasses(alone);
    }

    public HashSet<int> Columns { get; } = [];

    /// <summary>The headers before this offset are borne out by the passes that they place, whatever is thought of their columns.</summary>
    public int HeadersEnd { get; private set; }

    /// <summary>
    /// Wrong bytes decode to a length that strays by about its square root, and much less in a refinement pass, which is nearly raw.
    /// </summary>
    public static double EvidenceBits(Chunk pass) =>
        pass.Length == 0 ? 0 : (pass.FirstPass % 3 == 2 ? 1 : 2.5) + (int.Log2(pass.Length) / 2.0);

    private void WeighHeaders()
    {
        int pass = _path.Position;
        for (int found = 0; found < PassesToConfirmHeader && --pass >= 0;)
        {
            found += _path.IsAccepted(pass) && _outline.Passes[pass].Length > 0 ? 1 : 0;
        }

        // The main header checks itself, and the last packet must end where the codestream does.
        bool isThrough = _outline.IsComplete && _path.Position == _outline.Passes.Count;
        foreach (
            OutlinePacket packet in _outline.Packets.TakeWhile(packet =>
                _outline.RestsOnStream && (isThrough || packet.Start == 0 || packet.FirstPass <= pass)
            )
        )
        {
            HeadersEnd = packet.HeaderEnd;
            foreach (int column in _stream.ColumnsWithHoles(packet.Start, packet.HeaderEnd))
            {
                int holes = _stream.HolesIn(
                    Math.Max(packet.Start, _stream.Layout.StartOf(column)),
                    Math.Min(packet.HeaderEnd, _stream.Layout.StartOf(column + 1))
                );
                _doubtBits[column] -= HeaderByteBits * holes;
            }
        }
    }

    // A pass depends on every column that it, or an earlier pass of its block, has a hole in. They stand or fall together.
    private void WeighPasses(Dictionary<int, double> evidenceForOneAlone)
    {
        Dictionary<int, (HashSet<int> Columns, double Balance)> pendingOf = [];
        foreach (Chunk pass in _outline.Passes.Where((_, number) => _path.IsAccepted(number)))
        {
            (HashSet<int> pending, double balance) = pendingOf.TryGetValue(pass.Block, out var known) ? known : ([], 0);
            foreach (
                int column in _stream
                    .ColumnsWithHoles(pass.Offset, pass.End)
                    .Where(column => !Columns.Contains(column) && pending.Add(column))
            )
            {
                balance = Math.Min(0, balance) - Math.Max(0, _doubtBits[column]);
            }

            balance += pending.Count > 0 ? EvidenceBits(pass) : 0;
            if (pending.Count == 1)
            {
                evidenceForOneAlone[pending.First()] += EvidenceBits(pass);
            }

            if (balance >= MarginBits)
            {
                Columns.UnionWith(pending);
                (pending, balance) = ([], 0);
            }

            pendingOf[pass.Block] = (pending, balance);
        }
    }
}
