namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>Runs us and a peer by turns, so that a change in the machine's load falls on both, and prints a row.</summary>
internal static class Comparison
{
    private const int Rounds = 3;

    public static void PrintHeader()
    {
        Console.WriteLine("Channel codes, in information Mbit/s of CPU time. FER is the share of frames that came out wrong.");
        Console.WriteLine(
            $"{"Work",-34}{"Ours",9}{"FER",8}{"Frames",8}{"Peer",9}{"FER",8}{"Frames",8}{"Ratio",8}{"Goal",6}  Against"
        );
    }

    /// <param name="work">The row's name.</param>
    /// <param name="bits">The information bits of a frame.</param>
    /// <param name="ours">Takes the number of the round.</param>
    /// <param name="peer">Null if it is absent.</param>
    /// <param name="goal">The least ratio that is wanted against this peer, if there is one.</param>
    public static void Print(string work, int bits, Func<int, Tally> ours, Contender? peer, double? goal)
    {
        // The first round pays for compilation and for first touches of memory.
        ours(0);
        (Tally us, Tally them) = (default, default);
        for (int round = 1; round <= Rounds; round++)
        {
            us += ours(round);
            them += peer?.Run(round) ?? default;
        }

        string Cells(Tally side) =>
            $"{side.FramesPerSecond * bits / 1e6,9:0.00}{(double)side.WrongFrames / side.Frames,8:0.0000}{side.Frames,8}";
        double ratio = us.FramesPerSecond / them.FramesPerSecond;
        Console.WriteLine(
            peer is null
                ? $"{work,-34}{Cells(us)}{"absent",9}"
                : $"{work,-34}{Cells(us)}{Cells(them)}{ratio,8:0.0#}{goal,6}  {peer.Name}{(ratio < goal ? "; MISSED" : "")}"
        );
    }
}
