using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Guesses;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp;

/// <summary>
/// JPEG 2000 under Reed-Solomon codes of unequal strength. The source decoder checks guesses at what they cannot restore (Bahmani, 2008).
/// </summary>
internal sealed class UlpScheme(UlpSettings settings) : IScheme
{
    /// <summary>Each frame has its own.</summary>
    public double CodeRate => double.NaN;

    public bool WordsFailTogether => true;

    public bool RecallsPictures => settings.UsesModel;

    public bool Suffers(Reception reception) => !new ReceivedMatrices(settings, reception).IsWhole;

    public ISourceEncoder CreateSourceEncoder() => new UlpSourceEncoder(settings);

    public IPacketizer CreatePacketizer() => new UlpPacketizer(settings);

    public IChannelDecoder CreateChannelDecoder(Reception reception) =>
        settings.Exchange == UlpExchange.Guesses
            ? new GuessingChannelDecoder(settings, reception)
            : new UlpChannelDecoder(settings, reception);

    public ISourceDecoder CreateSourceDecoder() =>
        settings.Exchange == UlpExchange.Guesses ? new CheckingSourceDecoder(settings) : new UlpSourceDecoder(settings);

    public IAuditor CreateAuditor() => new UlpAuditor(settings);
}

/// <summary>The names of this scheme's own figures. They are JSON fields.</summary>
internal static class UlpDetails
{
    public const string ExpectedPsnrDb = "expected_psnr_db";
    public const string GuessedColumns = "guessed_columns";
    public const string Verifications = "verifications";
    public const string ModelVerifications = "model_verifications";
    public const string ExpectedVerifications = "expected_verifications";
    public const string Backtracks = "backtracks";
}
