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

    [Fact]
    public void The_wide_decoder_gives_the_plain_one_s_symbols_and_verdict_on_any_bytes_that_it_takes()
    {
        var random = new Random(2);
        var verdicts = new int[2];
        for (var trial = 0; trial < 30_000; trial++)
        {
            var contexts = Enumerable.Range(0, random.Next(400)).Select(_ => random.Next(3)).ToArray();
            var ones = Math.Pow(random.NextDouble(), 2);
            var segment = Encode([.. contexts.Select(_ => (byte)(random.NextDouble() < ones ? 1 : 0))], contexts);
            if (segment.Length > 0 && trial % 4 > 0)
            {
                segment[random.Next(segment.Length)] = trial % 4 == 1 ? (byte)0xFF : (byte)random.Next(256);
                segment = trial % 5 == 0 ? [.. segment[..random.Next(segment.Length)], .. new byte[random.Next(6)]] : segment;
            }

            if (SegmentBits.CanHold(segment))
            {
                var (symbols, isValid) = Decode(segment, contexts);
                fixed (ulong* feed = SegmentBits.Of(segment, out var bits))
                {
                    var wide = new WideMqDecoder(feed);
                    Assert.True(
                        symbols.SequenceEqual(Decode(ref wide, contexts, triesLikely: trial % 3 == 0)),
                        Convert.ToHexString(segment)
                    );
                    Assert.True(isValid == wide.EndsPredictably(segment, bits), Convert.ToHexString(segment));
                }

                verdicts[isValid ? 1 : 0]++;
            }
        }

        Assert.All(verdicts, count => Assert.True(count > 5000));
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
        fixed (byte* bytes = segment)
        {
            var decoder = new MqDecoder(bytes, segment.Length);
            return (Decode(ref decoder, contexts, triesLikely: false), decoder.EndsPredictably(segment));
        }
    }

    private static byte[] Decode<TDecoder>(ref TDecoder decoder, int[] contexts, bool triesLikely)
        where TDecoder : struct, IMqDecoder
    {
        var states = stackalloc uint[MqStates.ContextCount];
        MqStates.Reset(new Span<uint>(states, MqStates.ContextCount));
        var symbols = new byte[contexts.Length];
        for (var i = 0; i < symbols.Length; i++)
        {
            symbols[i] = (byte)(
                triesLikely && decoder.TryDecodeLikelyZero(states + contexts[i]) ? 0 : decoder.Decode(states + contexts[i])
            );
        }

        return symbols;
    }
}
