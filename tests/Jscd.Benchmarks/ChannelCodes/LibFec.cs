using System.Runtime.InteropServices;
using static Jscd.Benchmarks.ChannelCodes.ReedSolomonRows;

namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>libfec's Reed-Solomon code, which takes one column of the block at a time.</summary>
internal sealed class LibFec
{
    private const string Library = "libfec.so.0";

    private readonly nint _code = Create(symbolBits: 8, modulus: 0x11D, firstRoot: 1, rootStep: 1, roots: Lost, padding: 0);
    private readonly byte[] _word = new byte[Packets];
    private readonly byte[] _block;

    /// <summary>Fills in the block's parity.</summary>
    public LibFec(byte[] block)
    {
        _block = block;
        ForEachColumn(() => Encode(_code, _word, ref _word[DataPackets]));
    }

    public static bool IsPresent => NativeLibrary.TryLoad(Library, out _);

    // It overwrites the list of erasures, so each column gets a copy.
    public void Restore(int[] lost) => ForEachColumn(() => _ = Decode(_code, _word, [.. lost], lost.Length));

    [DllImport(Library, EntryPoint = "init_rs_char")]
    private static extern nint Create(int symbolBits, int modulus, int firstRoot, int rootStep, int roots, int padding);

    [DllImport(Library, EntryPoint = "encode_rs_char")]
    private static extern void Encode(nint code, byte[] data, ref byte parity);

    [DllImport(Library, EntryPoint = "decode_rs_char")]
    private static extern int Decode(nint code, [In, Out] byte[] word, int[] erasures, int count);

    private void ForEachColumn(Action changeWord)
    {
        for (int column = 0; column < PacketBytes; column++)
        {
            for (int row = 0; row < Packets; row++)
            {
                _word[row] = _block[(row * PacketBytes) + column];
            }

            changeWord();
            for (int row = 0; row < Packets; row++)
            {
                _block[(row * PacketBytes) + column] = _word[row];
            }
        }
    }
}
