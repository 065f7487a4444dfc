using System.Collections.Concurrent;
using Jscd.Actors;
using Jscd.Channels;
using Jscd.Core;
using Jscd.Scenarios.Schemes;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;

namespace Jscd.Scenarios;

/// <summary>A frame's own <c>source.bpp</c> and <c>ldpc.code</c>. The receiver is told them, as a real link's control channel would.</summary>
/// <param name="BitsPerPixel">Its budget.</param>
/// <param name="Code">Its LDPC code.</param>
/// <param name="DesignLoss">The loss that its parity is planned for.</param>
/// <param name="Rows">For a frame from another process: the packets of its matrices, or 0 if it came as RFC 5371.</param>
internal sealed record Coding(double? BitsPerPixel = null, string? Code = null, double? DesignLoss = null, int? Rows = null);

/// <summary>The scheme of one frame, with what the virtual clock charges each receiver for it.</summary>
internal sealed record CodedScheme(IScheme Scheme, CostModel[] Costs);

/// <summary>Makes the scheme for each coding that a run's frames have. Any thread may use it.</summary>
internal sealed class Codings(RunSetup setup)
{
    // Each holds its decoders' memory.
    private const int MostKept = 16;

    private readonly CodedScheme _own = new(setup.Scheme, setup.Timing.Costs);
    private readonly ConcurrentDictionary<Coding, CodedScheme> _others = [];

    /// <summary>Null is the scenario's own.</summary>
    public CodedScheme this[Coding? coding]
    {
        get
        {
            if (_others.Count > MostKept)
            {
                _others.Clear();
            }

            return coding is null ? _own : _others.GetOrAdd(coding, Create);
        }
    }

    /// <summary>Refuses a coding that the scenario would silently ignore.</summary>
    public static void Check(Coding coding, Scenario scenario, string path)
    {
        if (coding.Code is not null && ISchemeSetup.Of(scenario) is not LdpcSetup)
        {
            throw new InvalidInputException($"{path}: only the ldpc scheme takes a code from a schedule");
        }

        IEnumerable<ScenarioKey> budgets = Keys.Replacements.Where(pair => pair.Replaced == Keys.BitsPerPixel).Select(pair => pair.By);
        if (coding.BitsPerPixel is not null && budgets.FirstOrDefault(key => scenario[key.Name] != Scenario.Default[key.Name]) is { } other)
        {
            throw new InvalidInputException($"{path}: {other.Name} fixes the budget, so a schedule cannot set source.bpp");
        }
    }

    private CodedScheme Create(Coding coding)
    {
        Scenario scenario = setup.Scenario;
        ScenarioFiles files = setup.Files;
        if (coding.BitsPerPixel is { } budget)
        {
            scenario = scenario.WithStored(Keys.BitsPerPixel, FormattableString.Invariant($"{budget:R}"));
        }

        if (coding.DesignLoss is { } loss)
        {
            // The channel's own bursts are nothing that a sender knows.
            scenario = scenario
                .WithStored(Keys.Loss, FormattableString.Invariant($"{setup.Channel.Loss?.MeanLoss ?? loss:R}"))
                .WithStored(Keys.ChannelModel, ValueKinds.NameOf(ChannelModel.Bernoulli))
                .WithStored(UlpKeys.DesignLoss, FormattableString.Invariant($"{loss:R}"));
        }

        if (coding.Rows is { } rows)
        {
            scenario = ReceiverScenario.ForPayload(scenario, rows);
        }

        if (coding.Code is { } code)
        {
            scenario = scenario.WithStored(LdpcKeys.Code, code);
            files = new ScenarioFiles(scenario, texts: files.Texts);
        }

        return new CodedScheme(ISchemeSetup.Of(scenario).Create(scenario, files), TimingSettings.CostsOf(scenario, files));
    }
}

/// <summary>One stage's part of the scheme, which is made again whenever a frame has another scheme than the one before.</summary>
internal sealed class SchemePart<TPart>(IScheme first, Func<IScheme, TPart> create)
{
    private IScheme _scheme = first;
    private TPart _part = create(first);

    public TPart Of(IScheme scheme)
    {
        if (scheme != _scheme)
        {
            _part = create(scheme);
            _scheme = scheme;
        }

        return _part;
    }
}
