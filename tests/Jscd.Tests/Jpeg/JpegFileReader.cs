using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Transform;

namespace Jscd.Tests.Jpeg;

/// <summary>Reads a sequential 8-bit Huffman file of one scan, grey or YCbCr (T.81, Annex B).</summary>
/// <remarks>Damaged headers are refused. Damaged data is left for the decoder to conceal.</remarks>
internal sealed class JpegFileReader
{
    // A block takes at least 2 bits, so with fewer bytes than this allows, all but a sliver of the picture is missing.
    private const int MaxBlocksPerByte = 64;

    private readonly Dictionary<int, float[]> _steps = [];
    private readonly Dictionary<int, PrefixCode> _codes = [];
    private byte[]? _frame;
    private int _restartMcus;
    private int _bitDepth = 8;
    private bool _isRgb;

    public static CodedScan Read(ReadOnlySpan<byte> file)
    {
        Require(file is [0xFF, (byte)JpegMarker.StartOfImage, ..], "not a JPEG file");
        var reader = new JpegFileReader();
        for (file = file[2..]; ;)
        {
            Require(Take(ref file, 1)[0] == 0xFF, "the JPEG headers are damaged: a marker is missing");
            file = file.TrimStart((byte)JpegMarker.Fill);
            var marker = (JpegMarker)Take(ref file, 1)[0];
            ReadOnlySpan<byte> body = Take(ref file, BinaryPrimitives.ReadUInt16BigEndian(Take(ref file, 2)) - 2);
            if (marker == JpegMarker.StartOfScan)
            {
                ScanFormat format = reader.ReadScanHeader(body);
                Require(
                    format.Layout.Blocks / MaxBlocksPerByte <= file.Length,
                    $"the JPEG data is far too short for a {format.Layout.Format} picture"
                );
                return RestartMarkers.Split(format, file);
            }

            reader.ReadSegment(marker, body);
        }
    }

    private static void Require([DoesNotReturnIf(false)] bool condition, string complaint)
    {
        if (!condition)
        {
            throw new InvalidInputException(complaint);
        }
    }

    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> bytes, int count)
    {
        Require((uint)count <= bytes.Length, "the JPEG headers are cut short");
        ReadOnlySpan<byte> taken = bytes[..count];
        bytes = bytes[count..];
        return taken;
    }

    private static T Table<T>(Dictionary<int, T> tables, int number) =>
        tables.TryGetValue(number, out T? table)
            ? table
            : throw new InvalidInputException("the JPEG scan uses a table that the file lacks");

    private void ReadSegment(JpegMarker marker, ReadOnlySpan<byte> body)
    {
        switch (marker)
        {
            case JpegMarker.BaselineFrame or JpegMarker.ExtendedFrame:
                _frame = [.. body];
                break;
            case JpegMarker.HuffmanTable:
                ReadCodes(body);
                break;
            case > JpegMarker.ExtendedFrame and <= JpegMarker.LastFrameKind:
                throw new InvalidInputException("progressive, lossless and arithmetic-coded JPEG files are not supported");
            case JpegMarker.QuantiserTable:
                ReadSteps(body);
                break;
            case JpegMarker.RestartInterval:
                _restartMcus = BinaryPrimitives.ReadUInt16BigEndian(Take(ref body, 2));
                break;
            case JpegMarker.Adobe when body.StartsWith("Adobe"u8):
                _isRgb = body[^1] == 0;
                break;
            case JpegMarker.OriginalDepth when body.StartsWith("JSCD"u8):
                _bitDepth = body[^1];
                break;
        }
    }

    private void ReadCodes(ReadOnlySpan<byte> body)
    {
        while (!body.IsEmpty)
        {
            int number = Take(ref body, 1)[0];
            byte[] counts = [.. Take(ref body, HuffmanTables.MaxLength)];
            _codes[number] = HuffmanTables.Build(counts, Take(ref body, counts.Sum(count => count)));
        }
    }

    private void ReadSteps(ReadOnlySpan<byte> body)
    {
        while (!body.IsEmpty)
        {
            (int isWide, int number) = Math.DivRem((int)Take(ref body, 1)[0], 16);
            int stepBytes = isWide == 0 ? 1 : 2;
            _steps[number] =
            [
                .. Take(ref body, stepBytes * Dct.Area)
                    .ToArray()
                    .Chunk(stepBytes)
                    .Select(step => step.Aggregate(0, (high, low) => (high << 8) | low)),
            ];
        }
    }

    private ScanFormat ReadScanHeader(ReadOnlySpan<byte> body)
    {
        Require(_frame is { Length: >= 6 } && _frame.Length == 6 + (3 * _frame[5]), "the JPEG frame header is missing or damaged");
        Require(_frame[0] == 8, $"JPEG files of {_frame[0]} bits a sample are not supported");
        var format = new PictureFormat((_frame[3] << 8) | _frame[4], (_frame[1] << 8) | _frame[2], _frame[5], _bitDepth);
        Require(Take(ref body, 1)[0] == format.Channels, "JPEG files of several scans are not supported");
        Require(format.Channels == 1 || !_isRgb, "JPEG files in RGB are not supported, only in YCbCr");

        // A component is its name, sampling and quantiser in the frame header, and its name and codes in the scan header.
        byte[][] components = [.. _frame[6..].Chunk(3)],
            selectors = [.. Take(ref body, 2 * format.Channels).ToArray().Chunk(2)];
        Require(
            components.Zip(selectors).All(pair => pair.First[0] == pair.Second[0]),
            "the JPEG scan names other components than its frame"
        );
        Sampling[] sampling = format.Channels == 1 ? [new(1, 1)] : [.. components.Select(each => new Sampling(each[1] >> 4, each[1] & 15))];
        Require(sampling.All(each => each is { Across: >= 1 and <= 4, Down: >= 1 and <= 4 }), "a JPEG sampling factor must be from 1 to 4");
        var layout = new ScanLayout(format, sampling, _restartMcus);
        Require(
            sampling.All(each => layout.Finest.Across % each.Across == 0 && layout.Finest.Down % each.Down == 0),
            "JPEG sampling factors that do not divide each other are not supported"
        );
        return new ScanFormat(
            layout,
            [.. components.Select(each => Table(_steps, each[2]))],
            [.. selectors.Select(each => new BlockCodes(Table(_codes, each[1] >> 4), Table(_codes, 0x10 | (each[1] & 15))))],
            ScanSyntax.Standard
        );
    }
}
