using System.CommandLine;
using System.Text.Json;
using Jscd.Actors;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Serilog;

namespace Jscd.Cli.Commands;

internal sealed class DecodeCommand : JscdCommand
{
    private readonly Argument<string> _input,
        _output;
    private readonly Option<bool> _json;

    public DecodeCommand()
        : base("decode", "Decode a JPEG 2000 codestream, leaving out any damaged coding passes.", "photo.j2k photo.png")
    {
        _input = AddArgument("in", "A JPEG 2000 codestream");
        _output = AddArgument("out", "A .png, .pgm, .ppm, .pnm or .pgx file");
        _json = AddOption<bool>("--json", "Print the counts of passes as JSON");
    }

    public override Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        string output = parsed.GetRequiredValue(_output);
        Jpeg2000Result result = InputFile.Parse(parsed.GetRequiredValue(_input), bytes => Jpeg2000Decoder.Decode(bytes));
        PictureFile.Write(result.Picture, output);
        ILogger log = Log.ForContext("Stage", "decode");
        if (result.Truncated)
        {
            log.Warning(
                "the codestream is cut short or a packet header is damaged; the picture has the {Passes} passes before that",
                result.Passes
            );
        }

        if (result.DiscardedPasses > 0)
        {
            log.Warning(
                "{Discarded} of {Passes} coding passes were damaged or followed a damaged one, and were left out",
                result.DiscardedPasses,
                result.Passes
            );
        }

        return terminal.Out.WriteLineAsync(
            parsed.GetValue(_json)
                ? JsonSerializer.Serialize(
                    new
                    {
                        result.Passes,
                        result.DiscardedPasses,
                        result.Truncated,
                    },
                    RunSummary.JsonOptions
                )
                : $"{output}: {result.Picture.Format}, {result.Passes} coding passes"
        );
    }
}
