using System.CommandLine;
using System.Text.Json;
using Jscd.Actors;
using Jscd.Channels;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Fec.Convolutional;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Ldpc.Standards;
using Jscd.Scenarios;
using Jscd.Scenarios.Modes;
using Jscd.Scenarios.Schemes;
using Jscd.Studies.ErrorRates;
using Jscd.Studies.Results;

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
        _esN0,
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
            $"{UncodedTrial.Name}, a convolutional code's octal polynomials such as 15/13, {LdpcKeys.Code.Kind.Expected}",
            "NAME_OR_FILE"
        );
        _ebN0 = AddOption<string>("--ebn0", "Eb/N0 in dB, as A,B,C or FROM:STEP:TO", "LIST");
        _esN0 = AddOption<string>("--esn0", "Es/N0 in dB, in place of --ebn0", "LIST");
        _code.Required = true;
        _decoder = AddOption<string>(
            "--decoder",
            "spa, min-sum or min-sum-8bit; for a convolutional code exact, max-log or viterbi [default: the first]",
            "D"
        );
        _blockBits = AddOption<string>("--block-bits", $"A convolutional code's information bits a frame [default: {UsualBlockBits}]", "N");
        _keyOptions =
        [
            AddKeyOption("--schedule", LdpcKeys.Schedule, "S"),
            AddKeyOption("--iterations", LdpcKeys.MaxIterations, "N"),
            AddKeyOption("--scale", LdpcKeys.MinSumScale, "X"),
            AddKeyOption("--target-wer", LdpcKeys.TargetErrorRate, "P"),
            AddKeyOption("--margin-db", LdpcKeys.MarginDb, "X"),
            AddKeyOption("--channel", Keys.ChannelModel, "MODEL"),
            AddKeyOption("--modulation", RadioKeys.Modulation, "M"),
            AddKeyOption("--demapper", RadioKeys.Demapper, "D"),
            AddKeyOption("--rice-k", RadioKeys.RiceK, "K"),
            AddKeyOption("--coherence", RadioKeys.Coherence, "C"),
            AddKeyOption("--doppler", RadioKeys.Doppler, "F"),
            AddKeyOption("--symbol-rate", RadioKeys.SymbolRate, "F"),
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
            throw new InvalidInputException($"--channel must be awgn, rayleigh, rician or bsc, not '{scenario[Keys.ChannelModel.Name]}'");
        }

        string code = parsed.GetRequiredValue(_code);
        if (code.Equals(NrCodes.AutoName, StringComparison.OrdinalIgnoreCase))
        {
            scenario = WithKeyOptions(scenario.With(LdpcKeys.Code.Name, code), parsed, [(_decoder, LdpcKeys.Decoder)]);
        }

        Dictionary<Mode, ICodeTrial> chosen = [];
        ICodeTrial? named = null;
        Link LinkAt(Scenario ratio)
        {
            ModeChoice? choice = ModeChoice.Of(ratio);
            ratio = choice?.ApplyTo(ratio) ?? ratio;
            ICodeTrial trial = choice is null
                ? named ??= TrialOf(code, ratio, parsed)
                : chosen[choice.Mode] = chosen.GetValueOrDefault(choice.Mode) ?? TrialOf(choice.Mode.Code, ratio, parsed);
            return new Link(trial, ChannelSetup.Of(ratio, trial.Rate, new ScenarioFiles(ratio)), choice);
        }

        Link[] links = Array.ConvertAll(AtEachRatio(scenario, parsed), LinkAt);
        ValueKind<int> count = ValueKinds.Whole(1, 2_000_000_000);
        int frameErrors = Read(parsed, _frameErrors, count) ?? UsualFrameErrors;
        int maxFrames = Read(parsed, _maxFrames, count) ?? UsualMaxFrames;
        List<ErrorRatePoint> points = await terminal.WithProgressAsync("Measuring", async report =>
        {
            List<ErrorRatePoint> done = [];
            foreach (Link link in links.TakeWhile(_ => !stop.IsCancellationRequested))
            {
                var meter = new ErrorRateMeter(link.Trial, frameErrors, maxFrames);
                void Report(double share) => report((done.Count + share) / links.Length);
                ErrorRatePoint point = await meter.MeasureAsync(link.Channel, Environment.ProcessorCount, Report, stop);
                done.Add(point with { Code = link.Choice?.Mode.Code });
            }

            return done;
        });

        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(JsonSerializer.Serialize(points, RunSummary.JsonOptions));
            return;
        }

        Array.ForEach(Heading(code, links), terminal.Out.WriteLine);
        new TableBuilder<ErrorRatePoint>(points)
            .Column("Eb/N0, dB", point => $"{point.EbN0Db:0.00#}")
            .Column("Es/N0, dB", point => Figures.Fixed(point.EsN0Db))
            .ColumnIfAny("Mode", point => point.Code is null ? Figures.Missing : $"{point.Code} on {point.Modulation}")
            .Column("Frames", point => point.Frames)
            .Column("Wrong", point => point.FrameErrors)
            .Column("FER", point => Figures.RateWithInterval(point.Fer, point.FerCi95))
            .Column("BER", point => Figures.RateWithInterval(point.Ber, point.BerCi95))
            .Column("Mbit/s a thread", point => Figures.Fixed(point.MbitS, 1))
            .Build()
            .Print(terminal.Out);
    }

    private static string[] Heading(string code, Link[] links)
    {
        (ICodeTrial trial, ChannelSettings channel, ModeChoice? choice) = links[0];
        if (choice is not null)
        {
            return
            [
                $"nr-auto chooses each point's mode. The channel is {ChannelText.Medium(channel)}. Intervals are 95%.",
                .. links.Select(link => link.Choice!.Caveat).OfType<string>().Distinct(),
            ];
        }

        string name = trial is LdpcTrial ? Path.GetFileName(code) : code;
        return
        [
            $"{name}: {trial.InformationBits} information bits a frame, rate {trial.Rate:0.0000}",
            $"The channel is {ChannelText.Name(channel)}. Intervals are 95%.",
        ];
    }

    private Scenario[] AtEachRatio(Scenario scenario, ParseResult parsed)
    {
        (Option<string> option, ScenarioKey key) = (parsed.GetValue(_ebN0), parsed.GetValue(_esN0)) switch
        {
            (not null, null) => (_ebN0, (ScenarioKey)Keys.EbN0Db),
            (null, not null) => (_esN0, Keys.EsN0Db),
            (null, null) => throw new InvalidInputException("--ebn0 or --esn0 is required"),
            _ => throw new InvalidInputException("--esn0 stands in place of --ebn0; give only one"),
        };
        string[] values = ValueList.Parse(option.Name, parsed.GetRequiredValue(option));
        return Array.ConvertAll(values, value => scenario.With(key.Name, Keys.EbN0Db.Kind.Accept(option.Name, value, null)));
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

        DecoderOptions options = LdpcSetup.DecoderOf(WithKeyOptions(scenario, parsed, [(_decoder, LdpcKeys.Decoder)]));
        return code.Equals(UncodedTrial.Name, StringComparison.OrdinalIgnoreCase)
            ? new UncodedTrial()
            : new LdpcTrial(
                CodeCatalog.Get(LdpcKeys.Code.Kind.Accept(_code.Name, code, null)).ForBitsPerSymbol(RadioSetup.ModulationOf(scenario).Bits),
                options,
                scenario.Get(LdpcKeys.MaxIterations)
            );
    }

    private sealed record Link(ICodeTrial Trial, ChannelSettings Channel, ModeChoice? Choice);
}
