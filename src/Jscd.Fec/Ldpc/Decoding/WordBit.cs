namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>One bit of one of a decoder's words.</summary>
internal readonly record struct WordBit(int Word, int Bit);
