using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using Jscd.Core;

namespace Jscd.Imaging.Formats;

/// <summary>A TIFF's first page, through LibTiff. Grey and RGB of 8 to 16 bits keep their samples, and the rest becomes 8-bit.</summary>
internal sealed class TiffFormat
{
    private const int MaxSamplesPerPixel = 8;
    private const int MaxBlockBytes = 1 << 29;

    // More than LZW, Deflate or JPEG can pack. Only the fax codes go further.
    private const int MostCompressionRatio = 4096;

    private readonly Tiff _tiff;
    private readonly Photometric _colours;
    private readonly int _bits;
    private readonly int _samplesPerPixel;
    private readonly int _orientation;
    private readonly bool _isSeparate;
    private readonly bool _keepsSamples;
    private readonly PictureFormat _format;

    // Of a tile, or of a strip, which is read as a tile that is as wide as the picture.
    private readonly (int Width, int Height, int RowBytes) _block;

    private TiffFormat(Tiff tiff, int fileBytes)
    {
        _tiff = tiff;
        (_bits, _samplesPerPixel) = (Field(TiffTag.BITSPERSAMPLE, 1), Field(TiffTag.SAMPLESPERPIXEL, 1));
        _colours = (Photometric)Field(TiffTag.PHOTOMETRIC, (int)(_samplesPerPixel < 3 ? Photometric.MINISBLACK : Photometric.RGB));
        _orientation = Field(TiffTag.ORIENTATION, 1);
        _isSeparate = Field(TiffTag.PLANARCONFIG, 1) == (int)PlanarConfig.SEPARATE;
        bool isGrey = _colours is Photometric.MINISBLACK or Photometric.MINISWHITE;
        RequireSupported(leastSamples: _colours == Photometric.RGB ? 3 : 1);
        _keepsSamples = (isGrey || _colours == Photometric.RGB) && _bits >= 8;
        (long width, long height) = ((uint)Field(TiffTag.IMAGEWIDTH, 0), (uint)Field(TiffTag.IMAGELENGTH, 0));
        _format = new PictureFormat(width, height, isGrey ? 1 : 3, _keepsSamples ? _bits : 8);
        (width, height) = tiff.IsTiled()
            ? (Field(TiffTag.TILEWIDTH, 0), Field(TiffTag.TILELENGTH, 0))
            : (width, Math.Min(height, (uint)Field(TiffTag.ROWSPERSTRIP, -1)));
        long rowBytes = ((width * (_isSeparate ? 1 : _samplesPerPixel) * _bits) + 7) / 8;
        _block =
            width > 0 && height > 0 && rowBytes <= MaxBlockBytes / height
                ? ((int)width, (int)height, (int)rowBytes)
                : throw new InvalidInputException($"a TIFF tile or strip must have from 1 byte to {MaxBlockBytes >> 20} MB");
        bool isFax = (Compression)Field(TiffTag.COMPRESSION, 0) is Compression.CCITTFAX3 or Compression.CCITTFAX4;
        if (!isFax && Math.Max(rowBytes * height, (long)_format.Pixels * _samplesPerPixel * _bits / 8) / MostCompressionRatio > fileBytes)
        {
            throw Damaged();
        }
    }

    public static PictureFormat ReadFormat(byte[] file) => Read(file, page => Upright.FormatOf(page._format, page._orientation));

    public static Picture Decode(byte[] file, Action<string> notify) => Read(file, page =>
        {
            Picture stored = page._keepsSamples ? page.ReadSamples(notify) : page.ReadAsRgba(notify);
            if (!page._tiff.LastDirectory())
            {
                notify("only its first page is read");
            }

            return Upright.Turn(stored, page._orientation, notify);
        });

    private static T Read<T>(byte[] file, Func<TiffFormat, T> read)
    {
        // LibTiff's own handler prints to the console.
        Tiff.SetErrorHandler(new Silence());
        try
        {
            using Tiff tiff = (
                TiffDirectory.IsPlausible(file) ? Tiff.ClientOpen("picture", "r", new MemoryStream(file), new TiffStream()) : null
            ) ?? throw new InvalidInputException("the TIFF header is cut short or damaged");
            return read(new TiffFormat(tiff, file.Length));
        }
        catch (Exception error) when (error is not InvalidInputException)
        {
            // It has no error type: damage shows as whatever its code runs into.
            throw Damaged(error);
        }
    }

    private static InvalidInputException Damaged(Exception? cause = null) => new("the TIFF data is cut short or damaged", cause);

    private int Field(TiffTag tag, int usual) => _tiff.GetField(tag) is [var value, ..] ? value.ToInt() : usual;

    private void RequireSupported(int leastSamples)
    {
        int compression = Field(TiffTag.COMPRESSION, (int)Compression.NONE);
        string? unsupported = (SampleFormat)Field(TiffTag.SAMPLEFORMAT, (int)SampleFormat.UINT) switch
        {
            SampleFormat.INT => "signed samples",
            not (SampleFormat.UINT or SampleFormat.VOID) => "floating-point or complex samples",
            _ when _bits is < 1 or > 16 => $"{_bits} bits a sample",
            _ when _samplesPerPixel < leastSamples || _samplesPerPixel > MaxSamplesPerPixel => $"{_samplesPerPixel} samples a pixel",
            _ when !_tiff.IsCodecConfigured((Compression)compression) => $"compression method {compression}",
            _ => null,
        };
        if (unsupported is not null)
        {
            throw new InvalidInputException($"TIFF with {unsupported} is not supported; use 8 or 16 unsigned bits, and LZW or Deflate");
        }
    }

    private Picture ReadAsRgba(Action<string> notify)
    {
        if (!_tiff.RGBAImageOK(out _))
        {
            throw new InvalidInputException($"TIFF in {_colours} colours of {_bits} bits is not supported; save it as grey or RGB");
        }

        // Asking for the stored orientation leaves the rows as they are. LibTiff could flip them, but not turn them.
        int[] pixels = new int[_format.Pixels];
        if (!_tiff.ReadRGBAImageOriented(_format.Width, _format.Height, pixels, (Orientation)_orientation, stopOnError: true))
        {
            throw Damaged();
        }

        if (_colours is not (Photometric.PALETTE or Photometric.YCBCR))
        {
            notify(
                _bits < 8 ? SkiaFormats.Widened(_bits)
                : _colours == Photometric.SEPARATED ? SkiaFormats.FromCmyk
                : $"its {_colours} colours were converted to RGB"
            );
        }

        return Transparency.FromRgba(_format, MemoryMarshal.AsBytes<int>(pixels), notify, isPremultiplied: true);
    }

    private Picture ReadSamples(Action<string> notify)
    {
        ExtraSample extra =
            _samplesPerPixel > _format.Channels
            && _tiff.GetField(TiffTag.EXTRASAMPLES) is [_, var kinds]
            && kinds.ToByteArray() is [var kind, ..]
                ? (ExtraSample)kind
                : ExtraSample.UNSPECIFIED;
        ushort[][] planes = Transparency.NewPlanes(_format, hasAlpha: extra != ExtraSample.UNSPECIFIED);
        if (_samplesPerPixel > planes.Length)
        {
            notify("its extra channels are ignored");
        }

        byte[] block = new byte[_block.RowBytes * _block.Height];
        for (int top = 0; top < _format.Height; top += _block.Height)
        {
            for (int left = 0; left < _format.Width; left += _block.Width)
            {
                ReadBlock(left, top, block, planes);
            }
        }

        for (int pixel = 0; _colours == Photometric.MINISWHITE && pixel < _format.Pixels; pixel++)
        {
            planes[0][pixel] ^= (ushort)_format.MaxValue;
        }

        return Transparency.LayOverWhite(_format, planes, notify, isPremultiplied: extra == ExtraSample.ASSOCALPHA);
    }

    private void ReadBlock(int left, int top, byte[] block, ushort[][] planes)
    {
        (int columns, int rows) = (Math.Min(_block.Width, _format.Width - left), Math.Min(_block.Height, _format.Height - top));
        for (short channel = 0; channel < planes.Length; channel++)
        {
            if ((_isSeparate || channel == 0) && Decompress(left, top, channel, block) < rows * _block.RowBytes)
            {
                throw Damaged();
            }

            (int first, int step) = _isSeparate ? (0, 1) : ((int)channel, _samplesPerPixel);
            for (int y = 0; y < rows; y++)
            {
                ReadOnlySpan<byte> row = block.AsSpan(y * _block.RowBytes, _block.RowBytes);
                for (int x = 0; x < columns; x++)
                {
                    planes[channel][((top + y) * _format.Width) + left + x] = SampleAt(row, first + (x * step));
                }
            }
        }
    }

    private int Decompress(int left, int top, short channel, byte[] block) =>
        _tiff.IsTiled()
            ? _tiff.ReadEncodedTile(_tiff.ComputeTile(left, top, 0, channel), block, 0, block.Length)
            : _tiff.ReadEncodedStrip(_tiff.ComputeStrip(top, channel), block, 0, block.Length);

    // LibTiff puts 16-bit samples in this machine's byte order. Those of 9 to 15 bits stay packed, high bit first.
    private ushort SampleAt(ReadOnlySpan<byte> row, int index)
    {
        if (_bits is 8 or 16)
        {
            return _bits == 8 ? row[index] : MemoryMarshal.Read<ushort>(row[(2 * index)..]);
        }

        int sample = 0;
        for (long bit = (long)index * _bits; bit < (index + 1L) * _bits; bit++)
        {
            sample = (sample << 1) | ((row[(int)(bit / 8)] >> (7 - (int)(bit % 8))) & 1);
        }

        return (ushort)sample;
    }

    private sealed class Silence : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) { }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args) { }
    }
}
