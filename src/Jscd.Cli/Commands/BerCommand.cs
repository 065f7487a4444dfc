using System.CommandLine;
using System.Text.Json;
using Jscd.Actors;
using Jscd.Channels;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Fec.Convolutional;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Studies.ErrorRates;

namespace Jscd.Cli.Commands;

internal sealed class BerCommand : JscdCommand
{
    private const int UsualFrameErrors = 100;
    private const int UsualBlockBits = 1024;
    private const int UsualMaxFrames = 1_000_000;

    private readonly Option<string> _code,
        _decoder,
        _blockBits,
        _ebN0,
        _frameErrors,
        _maxFrames;
    private readonly Option<bool> _json;
    private readonly (Option<string> Option, ScenarioKey Key)[] _keyOptions;

    public BerCommand()
        : base(
            "ber",
            "Measure the error rates of a channel code alone, with random data.",
            "--code regular-4096 --ebn0 2.4:0.1:2.7 --iterations 60"
        )
    {
        _code = AddOption<string>(
            "--code",
            $"{UncodedTrial.Name}, a convolutional code's octal polynomials such as 15/13, {CodeCatalog.Choices}",
            "NAME_OR_FILE"
        );
        _ebN0 = AddOption<string>("--ebn0", "Eb/N0 in dB, as A,B,C or FROM:STEP:TO", "LIST");
        (_code.Required, _ebN0.Required) = (true, true);
        _decoder = AddOption<string>(
            "--decoder",
            "spa or min-sum; for a convolutional code exact, max-log or viterbi [default: the first]",
            "D"
        );
        _blockBits = AddOption<string>("--block-bits", $"A convolutional code's information bits a frame [default: {UsualBlockBits}]", "N");
        _keyOptions =
        [
            AddKeyOption("--schedule", Keys.Schedule, "S"),
            AddKeyOption("--iterations", Keys.MaxIterations, "N"),
            AddKeyOption("--scale", Keys.MinSumScale, "X"),
            AddKeyOption("--channel", Keys.ChannelModel, "MODEL"),
            AddKeyOption("--csi", Keys.StateInformation, "on|off"),
            AddKeyOption("--seed", Keys.Seed, "N"),
        ];
        _frameErrors = AddOption<string>("--frame-errors", $"Stop a point at this many wrong frames [default: {UsualFrameErrors}]", "N");
        _maxFrames = AddOption<string>("--max-frames", $"Stop a point at this many frames [default: {UsualMaxFrames}]", "N");
        _json = AddOption<bool>("--json", "Print JSON in place of the table");
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        Scenario scenario = WithKeyOptions(Scenario.Default, parsed, _keyOptions);
        if (ChannelSetup.LosesPackets(scenario.Get(Keys.ChannelModel)))
        {
            throw new InvalidInputException($"--channel must be awgn, rayleigh or bsc, not '{scenario[Keys.ChannelModel.Name]}'");
        }

        string[] ebN0s =
        [
            .. ValueList
                .Parse(_ebN0.Name, parsed.GetRequiredValue(_ebN0))
                .Select(value => Keys.EbN0Db.Kind.Accept(_ebN0.Name, value, null)),
        ];
        string code = parsed.GetRequiredValue(_code);
        ICodeTrial trial = TrialOf(code, scenario, parsed);
        ValueKind<int> count = ValueKinds.Whole(1, 2_000_000_000);
        var meter = new ErrorRateMeter(
            trial,
            Read(parsed, _frameErrors, count) ?? UsualFrameErrors,
            Read(parsed, _maxFrames, count) ?? UsualMaxFrames
        );

        List<ErrorRatePoint> points = await terminal.WithProgressAsync("Measuring", async report =>
        {
            List<ErrorRatePoint> done = [];
            foreach (string ebN0 in ebN0s.TakeWhile(_ => !stop.IsCancellationRequested))
            {
                ChannelSettings channel = ChannelSetup.Of(scenario.With(Keys.EbN0Db.Name, ebN0), trial.Rate, new LinkFiles(scenario));
                done.Add(
                    await meter.MeasureAsync(
                        channel,
                        Environment.ProcessorCount,
                        share => report((done.Count + share) / ebN0s.Length),
                        stop
                    )
                );
            }

            return done;
        });

        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(JsonSerializer.Serialize(points, RunSummary.JsonOptions));
            return;
        }

        terminal.Out.WriteLine(
            $"{(trial is LdpcTrial ? Path.GetFileName(code) : code)}: {trial.InformationBits} information bits a frame, rate {trial.Rate:0.0000}"
        );
        terminal.Out.WriteLine($"The channel is {scenario[Keys.ChannelModel.Name]}. Intervals are 95%.");
        new TableBuilder<ErrorRatePoint>(points)
            .Column("Eb/N0, dB", point => $"{point.EbN0Db:0.00#}")
            .Column("Es/N0, dB", point => Figures.Fixed(point.EsN0Db))
            .Column("Frames", point => point.Frames)
            .Column("Wrong", point => point.FrameErrors)
            .Column("FER", point => Figures.RateWithInterval(point.Fer, point.FerCi95))
            .Column("BER", point => Figures.RateWithInterval(point.Ber, point.BerCi95))
            .Column("Mbit/s a thread", point => Figures.Fixed(point.MbitS, 1))
            .Build()
            .Print(terminal.Out);
    }

    private ICodeTrial TrialOf(string code, Scenario scenario, ParseResult parsed)
    {
        if (ConvolutionalCode.IsWritten(code) && !File.Exists(code))
        {
            return new ConvolutionalTrial(
                ConvolutionalCode.Parse(code),
                Read(parsed, _blockBits, ValueKinds.Whole(1, ConvolutionalTrial.MaxBlockBits)) ?? UsualBlockBits,
                Read(parsed, _decoder, ValueKinds.Choice<TrellisDecoder>()) ?? TrellisDecoder.Exact
            );
        }

        if (parsed.GetValue(_blockBits) is not null)
        {
            throw new InvalidInputException("--block-bits is only for a convolutional code");
        }

        DecoderOptions options = LdpcSetup.DecoderOf(WithKeyOptions(scenario, parsed, [(_decoder, Keys.Decoder)]));
        return code.Equals(UncodedTrial.Name, StringComparison.OrdinalIgnoreCase)
            ? new UncodedTrial()
            : new LdpcTrial(CodeCatalog.Get(Keys.Code.Kind.Accept(_code.Name, code, null)), options, scenario.Get(Keys.MaxIterations));
    }
}
