using System.Numerics.Tensors;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.RateControl;
using Jscd.Schemes.Common;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Parity;

namespace Jscd.Schemes.Ulp;

/// <summary>Plays a frame's estimates and verdicts back beside the truth, and sets the thesis's models beside what was measured.</summary>
internal sealed class UlpAuditor(UlpSettings settings) : IAuditor
{
    public Picture DecodeClean(SourceStream sent) => Jpeg2000Decoder.DecodeFrame(CodestreamOf(sent)).Picture;

    public long ChannelUses(SourceStream sent) => MatrixPacket.ChannelUses(settings.Packets, (UlpPlan)sent.Plan!);

    public FrameAudit Audit(SourceStream sent, IReadOnlyList<Exchange> exchanges)
    {
        var plan = (UlpPlan)sent.Plan!;
        var layout = new MatrixLayout(settings.Packets, plan.Matrices, plan.Parity);
        byte[] codestream = CodestreamOf(sent);
        var index = CodestreamIndex.OfCodestream(codestream);
        var playback = new UlpPlayback(exchanges[0].Estimate.Body);
        ErasedStream? stream = playback.Stream;
        byte[] received = stream?.Bytes ?? new byte[codestream.Length];
        bool IsWrong(int start, int end) => !received.AsSpan(start..end).SequenceEqual(codestream.AsSpan(start..end));
        HashSet<Chunk> falselyAccepted = [];
        foreach ((Estimate estimate, Verdict? verdict) in exchanges)
        {
            playback.Take(estimate.Body);
            foreach (VerifiedGuess change in UlpPlayback.ProgressOf(verdict)?.Changes ?? [])
            {
                playback.Apply(change);
                (int column, int? guess) = change;
                (int start, int end) = (layout.StartOf(column), Math.Min(codestream.Length, layout.StartOf(column + 1)));
                falselyAccepted.UnionWith(
                    guess is not null && IsWrong(start, end)
                        ? index.Chunks.Where(pass => pass.End > start && pass.End <= end && IsWrong(Math.Max(start, pass.Offset), pass.End))
                        : []
                );
            }
        }

        int columns = layout.ColumnAt(codestream.Length - 1) + 1;
        return new FrameAudit(
            8L * sent.Data.Length,
            index.Chunks.Sum(pass =>
                TensorPrimitives.HammingBitDistance<byte>(received.AsSpan(pass.Offset..pass.End), codestream.AsSpan(pass.Offset..pass.End))
            ),
            columns,
            Enumerable
                .Range(0, columns)
                .Count(column => IsWrong(layout.StartOf(column), Math.Min(codestream.Length, layout.StartOf(column + 1)))),
            falselyAccepted.Count,
            [.. Enumerable.Range(0, index.Layout.Blocks.Count).Select(new IdealDetector(index, received, codestream).ValidPasses)]
        )
        {
            Details = Details(plan, layout, codestream, stream, exchanges),
        };
    }

    private static byte[] CodestreamOf(SourceStream sent) => new SplitCodestream(sent.Headers, sent.Data).Join();

    private Dictionary<string, double> Details(
        UlpPlan plan,
        MatrixLayout layout,
        byte[] codestream,
        ErasedStream? stream,
        IReadOnlyList<Exchange> exchanges
    )
    {
        int depth = exchanges[0].Estimate.Key.Receiver == Receiver.Joint ? settings.GuessDepth : 0;
        var expected = new ParityOptimiser(new QualityCurve(plan.CurveBytes, plan.CurvePsnrDb), settings.ChannelLosses, plan.Matrices);
        UlpVerdict[] verdicts = [.. exchanges.Select(exchange => UlpPlayback.ProgressOf(exchange.Verdict)).OfType<UlpVerdict>()];
        (ComplexityModel Model, int[] LostRows)[] segments =
        [
            .. from column in Enumerable.Range(0, depth > 0 && stream is not null ? layout.Columns : 0)
            where stream!.DeficitOf(column) == 1
            group column by layout.MatrixOf(column) into critical
            select (new ComplexityModel(layout, codestream, [.. critical], settings.AuxBits), stream!.Opening.LostRows[critical.Key]),
        ];
        return new()
        {
            [UlpDetails.ExpectedPsnrDb] = expected.ExpectedPsnrDb(plan.Parity, depth),
            [UlpDetails.GuessedColumns] = verdicts
                .SelectMany(verdict => verdict.Changes)
                .GroupBy(change => change.Column)
                .Count(changes => changes.Last().Guess is not null),
            [UlpDetails.Verifications] = verdicts.LastOrDefault()?.Verifications ?? 0,
            [UlpDetails.ModelVerifications] = segments.Sum(segment => segment.Model.Verifications(segment.LostRows[0])),
            [UlpDetails.ExpectedVerifications] = segments.Sum(segment => segment.Model.ExpectedVerifications(segment.LostRows.Length)),
            [UlpDetails.Backtracks] = verdicts.LastOrDefault()?.Backtracks ?? 0,
        };
    }
}
