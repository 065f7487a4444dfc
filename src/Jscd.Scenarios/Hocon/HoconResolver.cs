namespace Jscd.Scenarios.Hocon;

/// <summary>Merges fields and fills in substitutions, as the specification has it. A value that is overridden is never worked out.</summary>
/// <param name="document">The file.</param>
/// <param name="defaults">Looks up a key that the file does not set.</param>
internal sealed class HoconResolver(HoconDocument document, Func<string, HoconValue?> defaults)
{
    private const int MaxChain = 256;

    private readonly Dictionary<HoconField, HoconValue?> _resolved = [];
    private readonly HashSet<HoconField> _resolving = [];
    private int _visited;

    /// <summary>Each key with its final value. One whose optional substitution is missing is left out.</summary>
    public List<Assignment> ResolveAll()
    {
        List<Assignment> assignments = [];
        Flatten(document.Root, [], assignments);
        return assignments;
    }

    private void Flatten(HoconBlock block, string[] prefix, List<Assignment> assignments)
    {
        string NameOf(HoconField field) =>
            HoconDocument.IsCaseFree(prefix.FirstOrDefault(field.Name)) ? field.Name.ToLowerInvariant() : field.Name;
        foreach (IGrouping<string, HoconField> fields in block.Fields.GroupBy(NameOf))
        {
            if (Merge([.. fields]) is not var (value, last))
            {
                continue;
            }

            string[] path = [.. prefix, last.Name];
            if (path.Length > 2 * HoconParser.MaxDepth || ++_visited > 10 * HoconParser.MaxSettings)
            {
                throw last.Place.Error($"the value of '{last.Key}' depends on itself, or its copies make too many settings");
            }

            if (value is HoconBlock inner)
            {
                Flatten(inner, path, assignments);
            }
            else
            {
                assignments.Add(new Assignment(path, value, last.Place));
            }
        }
    }

    // The last value wins, but blocks merge, back as far as the first value that is not a block.
    private (HoconValue Value, HoconField Last)? Merge(ReadOnlySpan<HoconField> fields)
    {
        Stack<HoconBlock> blocks = [];
        HoconField? last = null;
        for (int i = fields.Length - 1; i >= 0; i--)
        {
            switch (Resolve(fields[i]))
            {
                case null:
                    continue;
                case HoconBlock block:
                    blocks.Push(block);
                    last ??= fields[i];
                    continue;
                case var value when last is null:
                    return (value, fields[i]);
            }

            break;
        }

        return last is null ? null : (HoconJoin.Blocks(blocks), last);
    }

    // A block's own fields stay as they are until they are asked for, so that two blocks may refer to each other.
    private HoconValue? Resolve(HoconField field)
    {
        if (!_resolved.TryGetValue(field, out HoconValue? value))
        {
            if (!_resolving.Add(field) || _resolving.Count > MaxChain)
            {
                throw field.Place.Error($"the value of '{field.Key}' depends on itself, or on a chain of more than {MaxChain} others");
            }

            _resolved[field] = value = Resolve(field.Value, field);
            _resolving.Remove(field);
        }

        return value;
    }

    private HoconValue? Resolve(HoconValue value, HoconField owner)
    {
        HoconValue[] Present(HoconValue[] values) => [.. values.Select(each => Resolve(each, owner)).OfType<HoconValue>()];
        return value switch
        {
            HoconSubstitution substitution => Substitute(substitution, owner),
            HoconList list => HoconJoin.List(Present(list.Items), owner.Place),
            HoconConcatenation joined => HoconJoin.Parts(Present(joined.Parts), owner.Place),
            _ => value,
        };
    }

    private HoconValue? Substitute(HoconSubstitution substitution, HoconField owner)
    {
        string key = substitution.Key;
        bool isCaseFree = substitution.Path.Length > 1 && HoconDocument.IsCaseFree(substitution.Path[0]);
        int ExactFrom(string[] path) => isCaseFree ? path.Length : path.Length - substitution.Path.Length;
        HoconValue? value = substitution
            .Candidates.Select(path => Find(path, ExactFrom(path), owner))
            .FirstOrDefault(found => found is not null)
            ?? (key.Length > 0 && Environment.GetEnvironmentVariable(key) is { } text ? new HoconText(text) : null)
            ?? (isCaseFree ? defaults(key.ToLowerInvariant()) : null);
        return value is not null || substitution.IsOptional
            ? value
            : defaults($"{string.Join('.', substitution.Scope).ToLowerInvariant()}.{key}")
                ?? throw owner.Place.Error($"${{{key}}} names no value and no environment variable");
    }

    // The names from exactFrom on must match in letter case, or ${?SEED} would find seed and never reach the environment.
    private HoconValue? Find(string[] path, int exactFrom, HoconField owner)
    {
        HoconValue? value = document.Root;
        foreach ((int step, string name) in path.Index())
        {
            bool isCaseFree = step < exactFrom && HoconDocument.IsCaseFree(path[0]);
            StringComparison comparison = isCaseFree ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
            HoconField[] fields = value is HoconBlock block
                ? Array.FindAll(block.Fields, field => field.Name.Equals(name, comparison))
                : [];

            // A field that names itself means the value before it.
            value = Merge(Array.IndexOf(fields, owner) is >= 0 and var own ? fields.AsSpan(..own) : fields)?.Value;
        }

        return value;
    }
}
