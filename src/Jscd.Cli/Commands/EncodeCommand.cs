using System.CommandLine;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Cli.Commands;

internal sealed class EncodeCommand : JscdCommand
{
    private readonly Argument<string> _input,
        _output;
    private readonly Option<string> _bpp,
        _codeblock,
        _layers,
        _levels,
        _precinct,
        _progression;
    private readonly Option<bool> _lossless,
        _sop,
        _eph;

    public EncodeCommand()
        : base("encode", "Write a JPEG 2000 codestream, with RESTART and ERTERM.", "photo.png photo.j2k --bpp 0.5")
    {
        _input = AddArgument("in", $"A {PictureFile.Kinds} picture");
        _output = AddArgument("out", "The codestream, usually named .j2k");
        _bpp = AddOption<string>("--bpp", "The most bits per pixel, headers included [default: 1]", "X");
        _lossless = AddOption<bool>("--lossless", "Keep every sample, with the 5/3 wavelet");
        _codeblock = AddOption<string>("--codeblock", "The side of a codeblock: 4, 8, 16, 32 or 64 [default: 32]", "N");
        _layers = AddOption<string>("--layers", "Quality layers [default: 1]", "N");
        _levels = AddOption<string>("--levels", "Wavelet levels [default: 5]", "N");
        _precinct = AddOption<string>("--precinct", "The side of a precinct, a power of two [default: 32768]", "N");
        _progression = AddOption<string>("--progression", "The order of the packets [default: layer]", "layer|resolution");
        _sop = AddOption<bool>("--sop", "Put an SOP marker before each packet");
        _eph = AddOption<bool>("--eph", "Put an EPH marker after each packet header");
    }

    public override Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        var defaults = new Jpeg2000Options();
        var options = new Jpeg2000Options
        {
            BitsPerPixel = Read(parsed, _bpp, Keys.BitsPerPixel.Kind) ?? defaults.BitsPerPixel,
            Lossless = parsed.GetValue(_lossless),
            CodeblockSize = Read(parsed, _codeblock, Keys.Codeblock.Kind) ?? defaults.CodeblockSize,
            Layers = Read(parsed, _layers, Keys.Layers.Kind) ?? defaults.Layers,
            Levels = Read(parsed, _levels, Keys.Levels.Kind) ?? defaults.Levels,
            PrecinctSize = Read(parsed, _precinct, Keys.Precinct.Kind) ?? defaults.PrecinctSize,
            Progression = Read(parsed, _progression, Keys.Progression.Kind) ?? defaults.Progression,
            StartOfPacketMarkers = parsed.GetValue(_sop),
            EndOfHeaderMarkers = parsed.GetValue(_eph),
        };
        if (options.Lossless && parsed.GetValue(_bpp) is not null)
        {
            throw new InvalidInputException("--lossless keeps every sample, so it cannot also keep to --bpp");
        }

        string output = parsed.GetRequiredValue(_output);
        if (Path.GetExtension(output).ToLowerInvariant() is ".jp2" or ".png" or ".jpg" or ".jpeg" or ".pgm" or ".ppm" or ".pnm")
        {
            throw new InvalidInputException($"cannot write '{output}': the output is a raw codestream, so name it .j2k");
        }

        Picture picture = InputFrames.Read(parsed.GetRequiredValue(_input));
        byte[] codestream = Jpeg2000Encoder.Encode(picture, options);
        OutputFile.Write(output, codestream);
        return terminal.Out.WriteLineAsync(
            $"{output}: {picture.Format}, {codestream.Length} bytes, {8.0 * codestream.Length / picture.Format.Pixels:0.0000} bpp"
        );
    }
}
