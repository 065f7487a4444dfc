using Jscd.Channels;
using Jscd.Core;
using Jscd.Fec.Convolutional;
using Jscd.Schemes.Chase;
using Jscd.Schemes.Chase.Arithmetic;

namespace Jscd.Studies.ErrorRates;

/// <summary>What is sent and how it is decoded, in sections 3 and 4 of Zaibi et al. (2012).</summary>
/// <param name="Coder">The source and its arithmetic coder.</param>
/// <param name="Rule">With q = 0 the decoder is the classical one, after Viterbi's algorithm if there is a code.</param>
/// <param name="Code">Null sends each packet as it is.</param>
/// <param name="MaxIterations">Between BCJR and the search, if there is a code.</param>
internal sealed record PacketCoding(ArithmeticCoder Coder, ChaseRule Rule, ConvolutionalCode? Code = null, int MaxIterations = 5)
{
    public int PacketsPerFrame => Code is null ? 1 : Rule.GroupSize;

    public byte[][] CreatePackets() => [.. Enumerable.Range(0, PacketsPerFrame).Select(_ => new byte[Coder.Source.PacketSymbols])];
}

/// <summary>A packet error rate, with its 95% confidence interval. Eb is the energy for each bit of the source's entropy.</summary>
internal sealed record PacketErrorPoint(double EbN0Db, double EsN0Db, long Packets, long PacketErrors, double Per, double[] PerCi95);

/// <summary>Measures packet error rates over AWGN. A result depends on the seed, and not on the number of threads.</summary>
internal sealed class PacketExperiment
{
    public const int MaxPacketsPerFrame = 64;

    private readonly PacketCoding _link;
    private readonly PacketTrial _trial;
    private readonly ulong _seed;

    public PacketExperiment(PacketCoding link, ulong seed)
    {
        link.Rule.Validate();
        if (link.MaxIterations < 1 || link.PacketsPerFrame > MaxPacketsPerFrame)
        {
            throw new InvalidInputException($"the experiment needs at least 1 iteration, and P of at most {MaxPacketsPerFrame}");
        }

        (_link, _trial, _seed) = (link, new PacketTrial(link, seed), seed);
    }

    /// <summary>The measured mean length of a stream.</summary>
    public double BitsPerSymbol => _trial.BitsPerSymbol;

    /// <summary>The source's entropy for each channel symbol, which Eb/N0 is charged at.</summary>
    public double Rate => _trial.Rate;

    /// <summary>
    /// Runs until so many frames have lost a packet, or so many packets are sent. Asked to stop, it gives the figures so far.
    /// </summary>
    public async Task<PacketErrorPoint> MeasureAsync(double ebN0Db, PacketEffort effort, CancellationToken stop)
    {
        var channel = new ChannelSettings(ChannelModel.Awgn, SignalToNoise.FromEbN0(ebN0Db, Rate), HasStateInformation: true, _seed);
        var meter = new ErrorRateMeter(_trial, effort.FrameErrors, Math.Max(1, effort.MaxPackets / _link.PacketsPerFrame));
        ErrorRatePoint point = await meter.MeasureAsync(channel, effort.Threads, _ => { }, stop).ConfigureAwait(false);

        // Packets that share a codeword fail together, so their interval comes from the spread between frames.
        double[] interval = _link.PacketsPerFrame == 1 || point.FrameErrors == 0 ? point.FerCi95 : point.BerCi95;
        long lost = point.BitErrors / _link.Coder.Source.PacketSymbols;
        return new PacketErrorPoint(point.EbN0Db, point.EsN0Db, point.Frames * _link.PacketsPerFrame, lost, point.Ber, interval);
    }

    /// <summary>Measures at rising Eb/N0, and ends with the first point whose rate is under the floor.</summary>
    public async Task<PacketErrorPoint[]> MeasureCurveAsync(
        IEnumerable<double> ebN0Db,
        double floorPer,
        PacketEffort effort,
        CancellationToken stop
    )
    {
        List<PacketErrorPoint> curve = [];
        foreach (double db in ebN0Db.Order())
        {
            if (stop.IsCancellationRequested || (curve is [.., var last] && last.Per < floorPer))
            {
                break;
            }

            curve.Add(await MeasureAsync(db, effort, stop).ConfigureAwait(false));
        }

        return [.. curve];
    }
}

/// <summary>How long one point may take.</summary>
internal sealed record PacketEffort(int FrameErrors, int MaxPackets, int Threads);
