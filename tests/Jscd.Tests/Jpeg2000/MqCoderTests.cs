using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Encoders;

namespace Jscd.Tests.Jpeg2000;

public unsafe class MqCoderTests
{
    [Fact]
    public void The_test_sequence_of_ITU_T_T88_codes_as_published()
    {
        var symbols = new byte[256];
        Core.Bits.Unpack(Convert.FromHexString("00020051000000C00352872AAAAAAAAA82C02000FCD79EF6BF7FED904F46A3BF"), symbols);
        var coded = Convert.FromHexString("84C73BFCE1A1430402200000410DBB86F4317FFF88FF37471ADB6ADFFFAC");
        var contexts = Enumerable.Repeat(1, symbols.Length).ToArray();

        Assert.Equal(symbols, Decode(coded, contexts).Symbols);

        // That standard ends the segment in another way.
        Assert.Equal(coded[..27], Encode(symbols, contexts)[..27]);
    }

    [Fact]
    public void The_register_check_accepts_every_clean_segment_and_agrees_with_encoding_again()
    {
        var random = new Random(1);
        int damagedAccepts = 0,
            disagreements = 0;
        for (var trial = 0; trial < 100_000; trial++)
        {
            var contexts = Enumerable.Range(0, random.Next(120)).Select(_ => random.Next(MqStates.ContextCount)).ToArray();
            var ones = random.NextDouble();
            var symbols = contexts.Select(_ => (byte)(random.NextDouble() < ones ? 1 : 0)).ToArray();
            var segment = Encode(symbols, contexts);
            var clean = Decode(segment, contexts);
            Assert.True(clean.IsValid && clean.Symbols.SequenceEqual(symbols), Convert.ToHexString(segment));
            if (segment.Length > 0)
            {
                Core.Bits.Flip(segment, random.Next(8 * segment.Length));
                var damaged = Decode(segment, contexts);
                var again = Encode(damaged.Symbols, contexts);
                var encodesAgain = again.SequenceEqual(segment);
                damagedAccepts += encodesAgain ? 1 : 0;
                disagreements += damaged.IsValid == encodesAgain ? 0 : 1;

                // A carry can be written into a stuffed bit or before it. Both are one number, so the registers accept both.
                Assert.True(
                    damaged.IsValid == encodesAgain || (damaged.IsValid && again.Concat(segment).Contains((byte)0xFF)),
                    Convert.ToHexString(segment)
                );
            }
        }

        Assert.True(damagedAccepts > 1000);
        Assert.InRange(disagreements, 0, damagedAccepts / 200);
    }

    private static byte[] Encode(byte[] symbols, int[] contexts)
    {
        var states = stackalloc ulong[MqStates.ContextCount];
        var output = stackalloc byte[1024];
        MqStep.Reset(states);
        var encoder = new MqEncoder(output + 1, MqPause.Start);
        for (var i = 0; i < symbols.Length; i++)
        {
            encoder.Encode(states + contexts[i], (MqStep*)states[contexts[i]] + symbols[i]);
        }

        return new Span<byte>(output + 1, encoder.Terminate()).ToArray();
    }

    private static (byte[] Symbols, bool IsValid) Decode(byte[] segment, int[] contexts)
    {
        var states = stackalloc uint[MqStates.ContextCount];
        MqStates.Reset(new Span<uint>(states, MqStates.ContextCount));
        var symbols = new byte[contexts.Length];
        fixed (byte* bytes = segment)
        {
            var decoder = new MqDecoder(bytes, segment.Length);
            for (var i = 0; i < symbols.Length; i++)
            {
                symbols[i] = (byte)decoder.Decode(states + contexts[i]);
            }

            return (symbols, decoder.EndsPredictably(segment));
        }
    }
}
