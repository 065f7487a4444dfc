using System.Runtime.Intrinsics;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Modelling.Training;

/// <summary>What one network learns from: inputs and labels of frames that are part decoded, as they are during a search.</summary>
internal sealed unsafe class Examples(bool isTemporal, ulong seed)
{
    /// <summary>An example is of eight coefficients: their inputs, their labels, and then its weight.</summary>
    public const int Weight = Network.Inputs + Label.Count;

    // A search seldom gets further than this on one state of the evidence.
    private const int PassesAhead = 9;

    // Most examples are of quiet rows, which have little to teach.
    private const int OneInLively = 3;
    private const int OneInQuiet = 15;

    private readonly PlaneInputs _inputs = new();
    private SplitMix _random = new(seed);

    public List<Vector256<float>[]> All { get; } = [];

    public void Add(SplitCodestream frame, Picture[] before)
    {
        var index = CodestreamIndex.OfHeaders(frame.Headers, frame.PassData.Length);
        var checker = new PassChecker(index, frame.PassData);
        using var evidence = new FrameEvidence(index, isTemporal ? before : []);
        int[] blocks = [.. Enumerable.Range(0, index.Layout.Blocks.Count).Where(block => index.PassesOf(block) > 0)];
        int missing = _random.Below(4) == 0 ? 9 + _random.Below(15) : 1 + _random.Below(9);
        foreach (int block in blocks)
        {
            int passes = index.PassesOf(block);
            int known = _random.Below(8) == 0 ? _random.Below(passes) : Math.Max(0, passes - missing - _random.Below(5));
            checker.Check(block).RewindTo(known);
            evidence.Known.Set(index, block, checker.Check(block).Decoded);
        }

        evidence.Refresh(isTemporal, heedsCuts: false);
        Array.ForEach(blocks, block => AddBlock(evidence, block, checker.Check(block).Passes, frame.PassData));
    }

    private void AddBlock(FrameEvidence evidence, int block, int known, byte[] data)
    {
        _inputs.Open(evidence, block);
        BlockShape shape = _inputs.Block.Shape;
        uint[] state = new uint[shape.StateLength];
        uint[] magnitudes = new uint[shape.CoefficientCount];
        shape.Reset(state);
        ReadOnlySpan<Chunk> passes = evidence.Index.ChunksOf(block);
        for (int pass = 0; pass < Math.Min(passes.Length, known + PassesAhead);)
        {
            _inputs.StartPlane(new DecodedPasses(pass, state, magnitudes));
            var labels = new PlaneLabels(shape, _inputs.IsTransposed);
            do
            {
                labels.IsRecording = pass >= known;
                fixed (
                    uint* words = state,
                        sizes = magnitudes
                )
                fixed (byte* bytes = data.AsSpan(passes[pass].Offset, passes[pass].Length))
                {
                    uint planeBit = 1u << CodingPass.PlaneOf(pass, evidence.Index.PlanesOf(block));
                    var reader = new DecisionReader<MqDecoder>
                    {
                        Mq = new MqDecoder(bytes, passes[pass].Length),
                        Magnitudes = sizes,
                        PlaneBit = planeBit,
                    };
                    var recorder = new DecisionRecorder(reader, labels);
                    CodingPass.Run(pass, ref recorder, shape, words);
                }
            } while (++pass < passes.Length && !CodingPass.IsPropagation(pass));

            for (int i = 0, across = (shape.Width + 7) / 8; labels.IsRecording && i < across * shape.Height; i++)
            {
                AddSome(labels, 8 * (i % across), i / across);
            }
        }
    }

    private void AddSome(PlaneLabels labels, int x, int y)
    {
        Vector256<float> ones = labels.At(Label.One, x, y);
        int oneIn = Vector256.GreaterThanAny(ones, Vector256<float>.Zero) ? OneInLively : OneInQuiet;
        if (ones == Vector256<float>.Zero || _random.Below(oneIn) != 0)
        {
            return;
        }

        var example = new Vector256<float>[Weight + 1];
        fixed (Vector256<float>* inputs = example)
        {
            Vector256<float> side = _inputs.Describe(x, y, inputs);
            for (int label = 0; label < Label.Count; label++)
            {
                example[Network.Inputs + label] = labels.At(label, x, y) * (label >= Label.Sign ? side : Vector256<float>.One);
            }
        }

        example[Weight] = Vector256.Create((float)oneIn / OneInLively);
        All.Add(example);
    }
}
