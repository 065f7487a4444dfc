namespace Jscd.Channels.Fading;

/// <summary>Flat fading of mean power 1. A symbol's gain depends on nothing but the seed, the airing and its place in that.</summary>
internal interface IFading
{
    /// <summary>Gives the size of the gain for each symbol of an airing. None is 0.</summary>
    void Fill(Airing airing, Span<float> gains);
}
