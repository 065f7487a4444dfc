using Jscd.Fec.Ldpc.Encoders;

namespace Jscd.Fec.Ldpc.Standards;

/// <summary>The LDPC codes of DVB-S2 (EN 302 307), without the outer BCH code and the bit interleaver.</summary>
internal sealed class DvbS2Codes : ICodeFamily
{
    private const int ShortBits = 16200;
    private const int NormalBits = 64800;
    private const int GroupBits = 360;

    private static readonly int[] ShortLoads = [3240, 5400, 6480, 7200, 9720, 10800, 11880, 12600, 13320, 14400];
    private static readonly int[] NormalLoads = [16200, 21600, 25920, 32400, 38880, 43200, 48600, 51840, 54000, 57600, 58320];

    public string Prefix => "dvbs2";

    public CodeSize[] SizesNear(CodeSize wanted) =>
        [.. ShortLoads.Select(bits => new CodeSize(ShortBits, bits)), .. NormalLoads.Select(bits => new CodeSize(NormalBits, bits))];

    public LdpcCode Build(CodeSize size)
    {
        (int bits, int informationBits) = size;
        int[][] addresses = CodeTables.Read($"dvbs2-{bits}", $"{informationBits}");
        int[][] checks = new int[bits - informationBits][];
        int step = checks.Length / GroupBits;

        // Bit j of a group is in the checks of the group's first bit, moved on by j steps. So each check in the first
        // step starts a cycle of 360 that all have the same groups.
        ILookup<int, (int Group, int Turn)> cycles = addresses
            .SelectMany((ofGroup, group) => ofGroup.Select(address => (Group: group, Address: address)))
            .ToLookup(entry => entry.Address % step, entry => (entry.Group, entry.Address / step));
        for (int cycle = 0; cycle < step; cycle++)
        {
            (int Group, int Turn)[] members = [.. cycles[cycle]];
            for (int turn = 0; turn < GroupBits; turn++)
            {
                int check = cycle + (turn * step);
                checks[check] = Check(members, turn, informationBits + check, isFirst: check == 0);
            }
        }

        return new LdpcCode(SystematicForm.Sparse(new ParityCheckMatrix(bits, checks)));
    }

    public string Describe(CodeSize size) => $"DVB-S2, {(size.SentBits == ShortBits ? "short" : "normal")} frame";

    // Each check but the first also has the parity bit of the one before, which is the accumulator.
    private static int[] Check((int Group, int Turn)[] members, int turn, int parityBit, bool isFirst)
    {
        int[] bits = new int[members.Length + (isFirst ? 1 : 2)];
        for (int i = 0; i < members.Length; i++)
        {
            bits[i] = (members[i].Group * GroupBits) + ((turn - members[i].Turn + GroupBits) % GroupBits);
        }

        bits[members.Length] = parityBit - 1;
        bits[^1] = parityBit;
        return bits;
    }
}
