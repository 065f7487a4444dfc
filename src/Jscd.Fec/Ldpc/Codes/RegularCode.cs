using Jscd.Core;

namespace Jscd.Fec.Ldpc.Codes;

/// <summary>Random codes with one column weight, row weights that differ by at most one, and no cycle of length 4.</summary>
internal static class RegularCode
{
    private const int MaxAttempts = 2000;

    // Bounds the search for a code that is possible by counting, but too dense to find at random.
    private const long MaxTries = 50_000_000;

    private const int SocketsBetweenReports = 1024;

    public static ParityCheckMatrix Build(int bits, int checks, int columnWeight, ulong seed)
    {
        var random = new SplitMix(seed);
        var setup = new LongSetup("making the code");
        long tries = 0;
        bool hasEnoughPairs = (long)bits * columnWeight * (columnWeight - 1) <= (long)checks * (checks - 1);
        for (int attempt = 0; hasEnoughPairs && attempt < MaxAttempts && tries < MaxTries; attempt++)
        {
            // Each check comes once in each round, which keeps the rows level.
            int[] sockets = [.. Enumerable.Range(0, bits * columnWeight).Select(socket => socket % checks)];
            for (int round = 0; round < sockets.Length; round += checks)
            {
                random.Shuffle(sockets.AsSpan(round, Math.Min(checks, sockets.Length - round)));
            }

            if (TryConnect(sockets, columnWeight, checks, ref tries, done => setup.Report($"attempt {attempt + 1}", done, sockets.Length)))
            {
                ILookup<int, int> bitsOfCheck = Enumerable
                    .Range(0, sockets.Length)
                    .ToLookup(socket => sockets[socket], socket => socket / columnWeight);
                return new ParityCheckMatrix(bits, [.. Enumerable.Range(0, checks).Select(check => bitsOfCheck[check].ToArray())]);
            }
        }

        throw new InvalidInputException(
            $"no code of {bits} bits, {checks} checks and weight {columnWeight} without 4-cycles was found; make it longer, or lower its rate"
        );
    }

    // Gives each column in turn the first free sockets whose checks have not yet met in another column.
    private static bool TryConnect(int[] sockets, int columnWeight, int checks, ref long tries, Action<int> report)
    {
        HashSet<long> met = [];
        long Pair(int one, int other) => ((long)Math.Min(one, other) * checks) + Math.Max(one, other);
        for (int socket = 0; socket < sockets.Length; socket++)
        {
            if (socket % SocketsBetweenReports == 0)
            {
                report(socket);
            }

            int first = socket - (socket % columnWeight),
                found = socket;
            for (int earlier = first; earlier < socket && found < sockets.Length; tries++)
            {
                bool clashes = sockets[earlier] == sockets[found] || met.Contains(Pair(sockets[earlier], sockets[found]));
                (earlier, found) = clashes ? (first, found + 1) : (earlier + 1, found);
            }

            if (found == sockets.Length)
            {
                return false;
            }

            (sockets[socket], sockets[found]) = (sockets[found], sockets[socket]);
            for (int earlier = first; earlier < socket; earlier++)
            {
                met.Add(Pair(sockets[earlier], sockets[socket]));
            }
        }

        return true;
    }
}
