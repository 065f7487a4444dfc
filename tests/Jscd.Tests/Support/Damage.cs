using System.Text;
using Jscd.Core;

namespace Jscd.Tests.Support;

/// <summary>Damages a good file in seeded ways. Its parser must give a result or our own error, in bounded time and memory.</summary>
internal static class Damage
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private static readonly byte[][] BinaryPieces =
    [
        [],
        [0],
        [1],
        [0x7F],
        [0x80],
        [0xFF],
        [0xFF, 0xFF],
        [0x7F, 0xFF, 0xFF, 0xFF],
        [0, 0, 0, 0],
    ];

    private static readonly byte[][] TextPieces =
    [
        .. "|0|1|7|-|-1|65536|2147483647|99999999999|1e99|NaN| |\t|\n|#|#N/A|,|;|.|/|\"|\\|{|}|[|]|=|:|${|${?|x|é"
            .Split('|')
            .Select(Encoding.UTF8.GetBytes),
    ];

    /// <param name="clean">A file that parses.</param>
    /// <param name="parse">Should also use what it read.</param>
    /// <param name="message">A pattern that each refusal must match.</param>
    /// <param name="trials">How many damaged files to try.</param>
    public static Task Text(string clean, Action<string> parse, string message, int trials = 2000) =>
        Run(Encoding.UTF8.GetBytes(clean), bytes => parse(Encoding.UTF8.GetString(bytes)), TextPieces, message, trials, mostMegabytes: 64);

    public static Task Bytes(byte[] clean, Action<byte[]> parse, int trials = 2000, int mostMegabytes = 64) =>
        Run(clean, parse, BinaryPieces, message: "", trials, mostMegabytes);

    // On a thread of its own, so that a hang fails the test, and so that what the thread allocates is the parser's.
    private static Task Run(byte[] clean, Action<byte[]> parse, byte[][] pieces, string message, int trials, int mostMegabytes) =>
        Task.Run(() =>
            {
                parse(clean);
                var random = new Random(1);
                int refusals = 0;
                for (int trial = 0; trial < trials; trial++)
                {
                    byte[] damaged = Enumerable.Range(0, random.Next(1, 4)).Aggregate(clean, (file, _) => Harm(file, pieces, random));
                    long before = GC.GetAllocatedBytesForCurrentThread();
                    Exception? error = Record.Exception(() => parse(damaged));
                    long megabytes = (GC.GetAllocatedBytesForCurrentThread() - before) >> 20;
                    Assert.True(error is null or InvalidInputException, $"trial {trial}: {error}");
                    Assert.True(megabytes <= mostMegabytes, $"trial {trial} took {megabytes} MB: {error}");
                    if (error is not null)
                    {
                        Assert.Matches(@"^\P{Cc}+$", error.Message);
                        Assert.Matches(message, error.Message);
                        refusals++;
                    }
                }

                // Otherwise the damage was too mild or too harsh to reach much of the parser.
                Assert.InRange(refusals, trials / 20, trials - 1);
            })
            .WaitAsync(Patience);

    private static byte[] Harm(byte[] file, byte[][] pieces, Random random)
    {
        int at = random.Next(file.Length);
        byte[] piece = pieces[random.Next(pieces.Length)];
        byte[] After(int skipped) => file[Math.Min(file.Length, at + skipped)..];
        return random.Next(12) switch
        {
            _ when file is [] => piece,
            0 => file[..at],
            1 => [.. file[..at], .. After(random.Next(1, 9))],
            2 => [.. file[..at], .. After(0).Take(random.Next(1, 20)), .. After(0)],
            3 or 4 => [.. file[..at], .. piece, .. After(0)],
            5 or 6 or 7 => [.. file[..at], (byte)(file[at] ^ (1 << random.Next(8))), .. After(1)],
            _ => [.. file[..at], .. piece, .. After(piece.Length)],
        };
    }
}
