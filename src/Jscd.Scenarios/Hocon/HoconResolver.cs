using System.Text;

namespace Jscd.Scenarios.Hocon;

/// <summary>Fills in substitutions. One means a key's last value in the file, or else what lies outside it.</summary>
/// <param name="assignments">The file.</param>
/// <param name="outside">Looks up a key that the file does not set.</param>
internal sealed class HoconResolver(List<Assignment> assignments, Func<string, string?> outside)
{
    private const int MaxChain = 64;
    private const int MaxTextLength = 1 << 16;
    private const int MaxListLength = 1 << 20;

    private readonly ILookup<string, int> _indicesByKey = Enumerable
        .Range(0, assignments.Count)
        .ToLookup(index => assignments[index].Key, StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<int, HoconValue?> _resolved = [];
    private readonly HashSet<int> _resolving = [];
    private readonly HashSet<string> _referenced = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The assignments, holding only text and lists. One whose optional substitution is missing is left out.</summary>
    public List<Assignment> ResolveAll() =>
        [
            .. from index in Enumerable.Range(0, assignments.Count)
            let value = Resolve(index)
            where value is not null
            select assignments[index] with
            {
                Value = value,
            },
        ];

    /// <summary>Whether some substitution used this key.</summary>
    public bool IsReferenced(string key) => _referenced.Contains(key);

    private HoconValue? Resolve(int index)
    {
        if (!_resolved.TryGetValue(index, out HoconValue? value))
        {
            if (!_resolving.Add(index) || _resolving.Count > MaxChain)
            {
                throw assignments[index].Place.Error($"the value of '{assignments[index].Key}' depends on itself");
            }

            _resolved[index] = value = Resolve(assignments[index].Value, index);
            _resolving.Remove(index);
        }

        return value;
    }

    private HoconValue? Resolve(HoconValue value, int index) =>
        value switch
        {
            HoconSubstitution substitution => Substitute(substitution, index),
            HoconList list => WithinLimits(
                new HoconList([.. list.Items.Select(item => Resolve(item, index)).OfType<HoconValue>()]),
                assignments[index].Place
            ),
            HoconConcatenation joined => Join(
                joined.Parts.Select(part => Resolve(part, index)).OfType<HoconValue>(),
                assignments[index].Place
            ),
            _ => value,
        };

    private HoconValue? Substitute(HoconSubstitution substitution, int index)
    {
        _referenced.Add(substitution.Key);

        // A key that names itself means its own earlier value.
        bool isSelf = string.Equals(substitution.Key, assignments[index].Key, StringComparison.OrdinalIgnoreCase);
        HoconValue? value = _indicesByKey[substitution.Key]
            .Where(other => !isSelf || other < index)
            .Reverse()
            .Select(Resolve)
            .FirstOrDefault(found => found is not null)
            ?? (outside(substitution.Key) is { } text ? new HoconText(text) : null);
        return value is null && !substitution.IsOptional
            ? throw assignments[index].Place.Error($"${{{substitution.Key}}} names no value and no environment variable")
            : value;
    }

    private static HoconText Join(IEnumerable<HoconValue> parts, Place place)
    {
        var text = new StringBuilder();
        foreach (HoconValue part in parts)
        {
            text.Append(part is HoconText piece ? piece.Text : throw place.Error("a list cannot be joined to another value"));
            if (text.Length > MaxTextLength)
            {
                throw place.Error($"a value is longer than {MaxTextLength} characters");
            }
        }

        return new HoconText(text.ToString());
    }

    private static HoconList WithinLimits(HoconList list, Place place) =>
        list.Length > MaxListLength ? throw place.Error($"a list is longer than {MaxListLength} characters")
        : list.Depth > HoconParser.MaxDepth ? throw place.Error($"lists nest more than {HoconParser.MaxDepth} deep")
        : list;
}
