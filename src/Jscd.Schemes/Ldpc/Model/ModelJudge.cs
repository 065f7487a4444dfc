using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Search;

namespace Jscd.Schemes.Ldpc.Model;

/// <summary>The source decoder's side of the model. It starts a search only once soft values have come, and keeps it to its budget.</summary>
/// <param name="index">The frame's headers.</param>
/// <param name="bits">Of its pass data.</param>
/// <param name="stepsForEachBit">The budget.</param>
/// <param name="before">The pictures to predict from, with the latest first.</param>
internal sealed class ModelJudge(CodestreamIndex index, int bits, double stepsForEachBit, Picture[] before) : IDisposable
{
    private sbyte[]? _soft;
    private sbyte[]? _sent;
    private FrameSearch? _search;
    private bool _hasNews;

    public long Steps => _search?.Steps ?? 0;

    public void Absorb(SoftChanges changes)
    {
        changes.ApplyTo(_soft ??= new sbyte[bits]);
        _hasNews = true;
    }

    /// <summary>Null until it has both been asked and had time. The check of the passes answers until then.</summary>
    /// <param name="allowedSteps">What the deadline leaves.</param>
    public ModelVerdict? TryJudge(long allowedSteps)
    {
        long steps = Math.Min(allowedSteps, (long)(stepsForEachBit * bits) - Steps);
        bool wasAsked = _hasNews;
        _hasNews = false;
        if (_search is null && wasAsked && steps >= FrameSearch.LeastSteps(index, bits, before.Length) && FrameSearch.Suits(index))
        {
            _search = new FrameSearch(index, _soft!, before);
            steps -= _search.Steps;
        }

        if (_search is null)
        {
            return null;
        }

        _search.Run(wasAsked ? steps : 0);
        return new ModelVerdict(SoftChanges.Between(_sent ??= new sbyte[bits], _search.Opinions));
    }

    public void Dispose() => _search?.Dispose();
}
