using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using static Jscd.Benchmarks.ChannelCodes.ReedSolomonRows;

namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>ISA-L's Cauchy code. It inverts only the square of the lost packets, and keeps the encoder's tables.</summary>
internal sealed class IsaL
{
    private const string Library = "libisal.so.2";
    private const int TableBytes = 32;

    private readonly byte[] _block;
    private readonly byte[] _generator = new byte[Packets * DataPackets];
    private readonly byte[] _encoderTables = new byte[TableBytes * Lost * DataPackets];
    private readonly byte[] _square = new byte[Lost * Lost];
    private readonly byte[] _inverse = new byte[Lost * Lost];
    private readonly byte[] _inverseTables = new byte[TableBytes * Lost * Lost];
    private readonly byte[] _syndromes = GC.AllocateArray<byte>(Lost * PacketBytes, pinned: true);
    private readonly nint[] _rows;
    private readonly nint[] _syndromeRows;
    private readonly nint[] _lostRows = new nint[Lost];

    /// <summary>Fills in the parity of a pinned block.</summary>
    public IsaL(byte[] block)
    {
        (_block, _rows, _syndromeRows) = (block, RowsOf(block), RowsOf(_syndromes));
        GenerateCauchy(_generator, Packets, DataPackets);
        MakeTables(DataPackets, Lost, _generator[(DataPackets * DataPackets)..], _encoderTables);
        Multiply(PacketBytes, DataPackets, Lost, _encoderTables, _rows, _rows[DataPackets..]);
    }

    public static bool IsPresent => NativeLibrary.TryLoad(Library, out _);

    /// <summary>The lost rows must be zeros. Encoding again then leaves just their part of the parity unexplained.</summary>
    public void Restore(int[] lost)
    {
        Multiply(PacketBytes, DataPackets, Lost, _encoderTables, _rows, _syndromeRows);
        TensorPrimitives.Xor<byte>(_syndromes, _block.AsSpan(DataPackets * PacketBytes), _syndromes);
        for (int row = 0; row < Lost; row++)
        {
            _lostRows[row] = _rows[lost[row]];
            for (int column = 0; column < Lost; column++)
            {
                _square[(row * Lost) + column] = _generator[((DataPackets + row) * DataPackets) + lost[column]];
            }
        }

        if (Invert(_square, _inverse, Lost) == 0)
        {
            MakeTables(Lost, Lost, _inverse, _inverseTables);
            Multiply(PacketBytes, Lost, Lost, _inverseTables, _syndromeRows, _lostRows);
        }
    }

    private static nint[] RowsOf(byte[] pinned) =>
        [.. pinned.Chunk(PacketBytes).Select((_, row) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, row * PacketBytes))];

    [DllImport(Library, EntryPoint = "gf_gen_cauchy1_matrix")]
    private static extern void GenerateCauchy([Out] byte[] matrix, int rows, int columns);

    [DllImport(Library, EntryPoint = "gf_invert_matrix")]
    private static extern int Invert([In, Out] byte[] matrix, [Out] byte[] inverse, int size);

    [DllImport(Library, EntryPoint = "ec_init_tables")]
    private static extern void MakeTables(int inputs, int outputs, byte[] matrix, [Out] byte[] tables);

    [DllImport(Library, EntryPoint = "ec_encode_data")]
    private static extern void Multiply(int bytes, int inputs, int outputs, byte[] tables, nint[] inputRows, nint[] outputRows);
}
