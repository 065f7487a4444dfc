using Jscd.Fec.ReedSolomon;

namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>Restores the lost packets of a block, which are its rows. Each side has its own parity, of the same data.</summary>
internal static class ReedSolomonRows
{
    public const int Packets = 255;
    public const int DataPackets = 216;
    public const int Lost = Packets - DataPackets;
    public const int PacketBytes = 100;

    private const string Name = "RS(255, 216)";
    private const int Bits = 8 * DataPackets * PacketBytes;
    private const int Blocks = 2000;
    private const int SlowBlocks = 40;

    public static string Conditions => $"{PacketBytes}-byte packets, and a new pattern of {Lost} lost data packets in each block";

    public static void Print()
    {
        byte[] ours = NewBlock();
        ErasureSolver.Encode(ours, PacketBytes, DataPackets, ..);
        Tally Ours(int round) => Time(ours, Blocks, round, lost => new ErasureSolver(Packets, lost).Restore(ours, PacketBytes, ..));

        (byte[] intel, byte[] karn) = (NewBlock(), NewBlock());
        Contender? Peer(string name, byte[] block, int blocks, Action<int[]>? restore) =>
            restore is null ? null : new Contender(name, round => Time(block, blocks, round, restore));
        Comparison.Print(Name, Bits, Ours, Peer("ISA-L", intel, Blocks, IsaL.IsPresent ? new IsaL(intel).Restore : null), 2);
        Comparison.Print(Name, Bits, Ours, Peer("libfec", karn, SlowBlocks, LibFec.IsPresent ? new LibFec(karn).Restore : null), null);
    }

    private static byte[] NewBlock()
    {
        byte[] block = GC.AllocateArray<byte>(Packets * PacketBytes, pinned: true);
        new Random(1).NextBytes(block);
        return block;
    }

    private static Tally Time(byte[] block, int blocks, int round, Action<int[]> restore)
    {
        var random = new Random(round);
        int[] rows = [.. Enumerable.Range(0, DataPackets)];
        int[][] patterns = new int[blocks][];
        foreach (ref int[] pattern in patterns.AsSpan())
        {
            random.Shuffle(rows);
            pattern = [.. rows[..Lost].Order()];
        }

        byte[] sent = [.. block];
        return Tally.Of(blocks, () => patterns.Count(lost =>
            {
                Array.ForEach(lost, row => Array.Clear(block, row * PacketBytes, PacketBytes));
                restore(lost);
                bool isWrong = !block.AsSpan().SequenceEqual(sent);
                if (isWrong)
                {
                    sent.CopyTo(block, 0);
                }

                return isWrong;
            }));
    }
}
