using Jscd.Jpeg.Codes;

namespace Jscd.Jpeg.Trellis;

/// <summary>A state that may come next, and how likely it is among the others that may.</summary>
internal readonly record struct Destination(int State, double Share = 1);

/// <summary>Joins the trees of codes into one trellis. The first states are the trees' roots.</summary>
/// <remarks>Symbols of weight 0 are left out, and states with the same certain future are merged. Neither changes a posterior.</remarks>
internal sealed class TrellisBuilder(int roots)
{
    private readonly List<Transition>[] _byBit =
    [
        [],
        [],
    ];
    private readonly Dictionary<(int Bit, int To), int> _passages = [];
    private int _states = roots;

    /// <summary>Hangs a code's tree from a root. <paramref name="after"/> says where each symbol's word leads.</summary>
    public void AddCode(int root, PrefixCode code, IReadOnlyList<double> weights, Func<int, Destination[]> after)
    {
        Connect(root, Branches(PrefixCode.Root));

        Branch[] Branches(int node) => [.. Enumerable.Range(0, 2).Select(bit => Follow(bit, code.Child(node, bit))).OfType<Branch>()];

        Branch? Follow(int bit, int child)
        {
            if (child < 0)
            {
                return weights.ElementAtOrDefault(~child) is > 0 and double weight ? new Branch(bit, weight, after(~child)) : null;
            }

            Branch[] below = child == PrefixCode.NoChild ? [] : Branches(child);
            return below is [] ? null : new Branch(bit, below.Sum(branch => branch.Weight), [new Destination(StateOf(below))]);
        }
    }

    public BitTrellis Build() => new(_states, [.. _byBit[0]], [.. _byBit[1]]);

    /// <summary>Equation 5 of Xiang et al.: the weight of the words beyond a branch, over that of all the words beyond its node.</summary>
    private static double TransitionProbability(Branch taken, Branch[] all) => taken.Weight / all.Sum(branch => branch.Weight);

    private int StateOf(Branch[] branches)
    {
        if (branches is not [{ Destinations: [Destination only] } branch])
        {
            return Connect(_states++, branches);
        }

        return _passages.TryGetValue((branch.Bit, only.State), out int known)
            ? known
            : _passages[(branch.Bit, only.State)] = Connect(_states++, branches);
    }

    private int Connect(int from, Branch[] branches)
    {
        foreach (Branch branch in branches)
        {
            double probability = TransitionProbability(branch, branches);
            _byBit[branch.Bit].AddRange(branch.Destinations.Select(to => new Transition(from, to.State, (float)(probability * to.Share))));
        }

        return from;
    }

    private sealed record Branch(int Bit, double Weight, Destination[] Destinations);
}
