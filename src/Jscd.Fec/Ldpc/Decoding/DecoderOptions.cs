namespace Jscd.Fec.Ldpc.Decoding;

internal enum CheckRule
{
    Spa,
    MinSum,

    /// <summary>Min-sum in bytes. It is always layered.</summary>
    MinSum8Bit,
}

internal enum Schedule
{
    /// <summary>Every check hears the posteriors of the iteration before.</summary>
    Flooding,

    /// <summary>Each check hears what the checks before it have just said.</summary>
    Layered,
}

internal readonly record struct DecoderOptions(CheckRule Rule, Schedule Schedule, float MinSumScale);
