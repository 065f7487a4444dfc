using System.CommandLine;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Transform;
using Serilog;

namespace Jscd.Cli.Commands;

internal sealed class DecodeCommand : JscdCommand
{
    private readonly Argument<string> _input,
        _output;
    private readonly Option<bool> _json;

    public DecodeCommand()
        : base("decode", "Decode a JPEG 2000 file, leaving out any damaged coding passes.", "photo.j2k photo.png")
    {
        _input = AddArgument("in", "A raw JPEG 2000 codestream, or a JP2 file");
        _output = AddArgument("out", "A .png, .pgm, .ppm, .pnm or .pgx file; PGX keeps each component as it is, in a file of its own");
        _json = AddOption<bool>("--json", "Print the counts of passes as JSON");
    }

    public override Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        string output = parsed.GetRequiredValue(_output);
        (Jpeg2000File file, Picture? picture, string? conversions) = InputFile.Parse(parsed.GetRequiredValue(_input), bytes =>
            Read(bytes, asPicture: !PgxFile.IsNamed(output))
        );
        if (picture is null)
        {
            PgxFile.Write(file.Channels.Planes, output);
        }
        else
        {
            PictureFile.Write(picture, output);
        }

        string? scaling =
            picture is { BitDepth: not (8 or 16) } && output.EndsWith(".png", StringComparison.OrdinalIgnoreCase)
                ? $"its {picture.BitDepth}-bit samples were scaled up for PNG; .pnm and .pgx keep them as they are"
                : null;
        foreach (string notice in file.Losses.Describe().Concat([conversions, scaling]).OfType<string>())
        {
            Log.ForContext("Stage", "decode").Warning("{Notice:l}", notice);
        }

        var counts = new
        {
            file.Losses.Passes,
            file.Losses.DiscardedPasses,
            Truncated = file.Losses.IsTruncated,
        };
        string line = $"{output}: {picture?.Format.ToString() ?? Describe(file.Channels.Planes)}, {counts.Passes} coding passes";
        terminal.Print(counts, [line], parsed.GetValue(_json));
        return Task.CompletedTask;
    }

    private static (Jpeg2000File File, Picture? Picture, string? Conversions) Read(byte[] bytes, bool asPicture)
    {
        var file = new Jpeg2000File(bytes);
        if (!asPicture)
        {
            return (file, null, file.Channels.Conversions);
        }

        (Picture picture, string? conversions) = file.ToPicture();
        return (file, picture, conversions);
    }

    private static string Describe(SamplePlane[] planes) =>
        $"{planes[0].Area.Width} x {planes[0].Area.Height} {planes[0].Format.BitDepth}-bit"
        + (planes.Length == 1 ? "" : $" in the first of {planes.Length} components");
}
