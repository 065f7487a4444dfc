using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Jscd.Core;
using Jscd.Fec.Ldpc.Standards;

namespace Jscd.Fec.Ldpc.Codes;

/// <summary>Finds a code by its name or its file. Each is built once in a process.</summary>
internal static partial class CodeCatalog
{
    public const string Choices =
        "unital-3648, regular-4096, regular-3648, regular-N-K, nr-N-K, dvbs2-N-K, ccsds-N-K, wifi-N-K, or an alist or qc file";

    private const int UsualColumnWeight = 3;
    private const int MaxColumnWeight = 16;

    private static readonly Dictionary<string, Func<ParityCheckMatrix>> Named = new()
    {
        ["unital-3648"] = HermitianUnital.Build,
        ["regular-4096"] = () => Generate("regular-4096-3072"),
        ["regular-3648"] = () => Generate("regular-3648-3135"),
    };

    // A file is kept under its text, so an edit is never missed.
    private static readonly ConcurrentDictionary<string, LdpcCode> Built = new();

    /// <summary>The codes with fixed names that are in no standard.</summary>
    public static IReadOnlyList<(string Name, CodeSize Size)> OwnCodes { get; } =
    [("unital-3648", new(3648, 3135)), ("regular-4096", new(4096, 3072)), ("regular-3648", new(3648, 3135))];

    public static bool IsName(string text) => Named.ContainsKey(text) || GeneratedName().IsMatch(text) || StandardCodes.IsName(text);

    public static LdpcCode Get(string nameOrPath)
    {
        if (StandardCodes.IsName(nameOrPath))
        {
            return Built.GetOrAdd(nameOrPath, name =>
                StandardCodes.Find(name) is var (family, size) ? family.Build(size) : throw Unknown(name)
            );
        }

        if (IsName(nameOrPath))
        {
            return Built.GetOrAdd(nameOrPath, name =>
                Usable(name, Named.TryGetValue(name, out Func<ParityCheckMatrix>? build) ? build() : Generate(name))
            );
        }

        return Path.Exists(nameOrPath)
            ? Built.GetOrAdd($"\n{InputFile.ReadText(nameOrPath)}", key => Parse(key[1..], nameOrPath))
            : throw Unknown(nameOrPath);
    }

    /// <summary>The first line tells the formats apart: two numbers for alist, and three for qc.</summary>
    public static LdpcCode Parse(string text, string path)
    {
        var lines = new NumberLines(text, path);
        ParityCheckMatrix matrix = lines.Ahead.Length == 3 ? QuasiCyclicFormat.Read(lines) : AlistFormat.Read(lines);
        LdpcCode code = Usable($"{path}:{lines.Line}", matrix);

        // A swapped matrix whose checks are dependent still has a few codewords, and so would run at a low rate.
        bool seemsSwapped = matrix.Checks > matrix.Bits && 2 * code.InformationBits < matrix.Bits && !Overcomplete().IsMatch(text);
        return seemsSwapped
            ? throw new InvalidInputException(
                $"{path}: it has {matrix.Checks} checks on only {matrix.Bits} bits, so rows and columns seem swapped; "
                    + "turn it, or if it is meant so, add the line '# overcomplete'"
            )
            : code;
    }

    public static LdpcCode Usable(string name, ParityCheckMatrix matrix)
    {
        var code = new LdpcCode(matrix);
        string? problem =
            code.InformationBits == 0 ? "the checks leave no information bits; are rows and columns swapped?"
            : !code.CanRecoverPuncturedBits ? "the checks do not determine the punctured bits"
            : null;
        return problem is null ? code : throw new InvalidInputException($"{name}: {problem}");
    }

    // A name that is mistyped has been taken for a path by now. One with an extension was meant as a file.
    private static InvalidInputException Unknown(string nameOrPath)
    {
        string name = Path.GetFileName(nameOrPath);
        bool isFile = Path.GetExtension(name) is [_, var first, ..] && char.IsLetter(first);
        string advice = (isFile ? [] : NearestNames.To(name)) switch
        {
            [] => $"a code is {Choices}",
            [var only] => $"the nearest code is {only}",
            var several => $"the nearest codes are {string.Join(", ", several)}",
        };
        return new InvalidInputException($"there is no code or file '{nameOrPath}'; {advice}");
    }

    private static ParityCheckMatrix Generate(string name)
    {
        GroupCollection fields = GeneratedName().Match(name).Groups;
        int Field(string field, int usual) => fields[field].Success ? int.Parse(fields[field].ValueSpan, null) : usual;
        (int bits, int information, int weight) = (Field("n", 0), Field("k", 0), Field("weight", UsualColumnWeight));
        return bits <= ParityCheckMatrix.MaxBits && information >= 1 && information < bits && weight is >= 2 and <= MaxColumnWeight
            ? RegularCode.Build(bits, bits - information, weight, (ulong)Field("seed", 1))
            : throw new InvalidInputException(
                $"{name}: regular-N-K needs 0 < K < N <= {ParityCheckMatrix.MaxBits}, and a weight from 2 to {MaxColumnWeight}"
            );
    }

    [GeneratedRegex("# *overcomplete", RegexOptions.IgnoreCase)]
    private static partial Regex Overcomplete();

    [GeneratedRegex(@"^regular-(?<n>[0-9]{1,9})-(?<k>[0-9]{1,9})(-w(?<weight>[0-9]{1,9}))?(-s(?<seed>[0-9]{1,9}))?\z")]
    private static partial Regex GeneratedName();
}
