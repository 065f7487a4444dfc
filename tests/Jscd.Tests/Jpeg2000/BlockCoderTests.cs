using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Encoders;

namespace Jscd.Tests.Jpeg2000;

/// <summary>The block encoder and decoder against <see cref="PlainBlockCoder"/>.</summary>
[Trait("Kind", "Kernel")]
public unsafe class BlockCoderTests
{
    public static TheoryData<int, int, int, double, bool> Blocks =>
        new()
        {
            { 32, 32, 7, 0.3, false },
            { 64, 64, 4, 0.01, false },
            { 64, 14, 12, 1, false },
            { 17, 9, 17, 0.2, true },
            { 8, 64, 5, 0.05, true },
            { 33, 3, 22, 0.5, false },
            { 1, 13, 3, 1, true },
            { 1, 1, 9, 1, false },
        };

    [Theory]
    [MemberData(nameof(Blocks))]
    public void Each_pass_has_the_plain_coder_s_bytes_and_gain(int width, int height, int planes, double density, bool isExact)
    {
        foreach (var orientation in Enum.GetValues<Orientation>())
        {
            var shape = new BlockShape(width, height, orientation);
            var fractionBits = isExact ? 0 : QuantisedBlock.IrreversibleFractionBits;
            var values = Coefficients(shape, planes + fractionBits, density);
            var (coded, survey) = Encode(shape, values, isExact);
            var plain = new PlainBlockCoder(shape, values, fractionBits);
            var (expected, first) = (new List<byte>(), plain.SquaredError);
            var contexts = new ulong[MqStates.ContextCount];
            Assert.Equal(plain.Planes, coded.Planes);
            for (var pass = 0; pass < coded.Coded.Length; pass++)
            {
                var before = plain.SquaredError;
                var segment = Segment(plain.Code(pass), contexts);
                expected.AddRange(segment);
                Assert.Equal(segment.Length, coded.Coded[pass].Length);
                Assert.Equal(before - plain.SquaredError, coded.Coded[pass].DistortionGain, 1e-12 * before);
            }

            Assert.Equal(expected, coded.Bytes.ToArray());
            Assert.Equal(first - plain.SquaredError, survey.TotalGain, 1e-12 * first);
        }
    }

    [Theory]
    [MemberData(nameof(Blocks))]
    public void Each_pass_decodes_to_the_plain_coder_s_coefficients(int width, int height, int planes, double density, bool isExact)
    {
        var shape = new BlockShape(width, height, isExact ? Orientation.HL : Orientation.HH);
        var plain = new PlainBlockCoder(shape, Coefficients(shape, planes, density), fractionBits: 0);
        var (state, magnitudes) = (new uint[shape.StateLength], new uint[shape.CoefficientCount]);
        var contexts = new ulong[MqStates.ContextCount];
        shape.Reset(state);
        for (var pass = 0; pass < CodingPass.CountFor(plain.Planes); pass++)
        {
            var segment = Segment(plain.Code(pass), contexts);
            fixed (
                uint* words = state,
                    bits = magnitudes
            )
            fixed (byte* bytes = segment)
            {
                var reader = new DecisionReader<MqDecoder> { Mq = new MqDecoder(bytes, segment.Length), Magnitudes = bits };
                reader.PlaneBit = 1u << CodingPass.PlaneOf(pass, plain.Planes);
                CodingPass.Run(pass, ref reader, shape, words);
                Assert.True(reader.Mq.EndsPredictably(segment));
            }

            var samples = Enumerable.Repeat(float.NaN, width * height).ToArray();
            new Reconstruction<float, IrreversibleDequantiser>(shape, samples, width, new(2)).Fill(
                new(pass + 1, state, magnitudes),
                plain.Planes
            );
            Assert.True(plain.HalfSteps.Select(halves => (float)halves).SequenceEqual(samples), $"pass {pass}");
        }
    }

    // Each is exact as a float. The first is large, so that the block has all its planes.
    private static int[] Coefficients(BlockShape shape, int bits, double density)
    {
        var random = new Random(shape.Width + (int)shape.Orientation);
        int Next(int at) =>
            at == 0 ? 3 << (bits - 2)
            : random.NextDouble() < density ? (int)(float)random.Next(1 << random.Next(bits)) * ((2 * random.Next(2)) - 1)
            : 0;
        return [.. Enumerable.Range(0, shape.Width * shape.Height).Select(Next)];
    }

    private static (CodedBlock Coded, BlockSurvey Survey) Encode(BlockShape shape, int[] values, bool isExact)
    {
        var plane = isExact ? values : Array.ConvertAll(values, value => BitConverter.SingleToInt32Bits(value));

        // Pooled memory holds anything.
        fixed (int* room = new Random(1).GetItems([-1, 77], QuantisedBlock.Room))
        fixed (uint* store = new Random(1).GetItems([uint.MaxValue, 0x03030303u], EncoderBlock.Words(shape)))
        {
            var quantised = new QuantisedBlock(
                shape,
                plane,
                shape.Width,
                isExact ? null : 1 << QuantisedBlock.IrreversibleFractionBits,
                room
            );
            var survey = BlockSurvey.Of(quantised);
            var block = new EncoderBlock(shape, store, quantised.FractionBits);
            var coded = new CodedBlock(survey.Planes);
            block.Fill(quantised);
            while (coded.Coded.Length < CodingPass.CountFor(survey.Planes))
            {
                CodeblockEncoder.CodeNextPass(coded, block, shape.Orientation, bitEnergy: 1);
            }

            return (coded, survey);
        }
    }

    // Contexts that are all 0 have not been started.
    private static byte[] Segment(List<(int Context, int Bit)> decisions, ulong[] contexts)
    {
        fixed (ulong* states = contexts)
        fixed (byte* output = new byte[(3 * decisions.Count) + 9])
        {
            if (contexts[0] == 0)
            {
                MqStep.Reset(states);
            }

            var encoder = new MqEncoder(output + 1, MqPause.Start);
            foreach (var (context, bit) in decisions)
            {
                encoder.Encode(states + context, (MqStep*)states[context] + bit);
            }

            return new Span<byte>(output + 1, encoder.Terminate()).ToArray();
        }
    }
}
