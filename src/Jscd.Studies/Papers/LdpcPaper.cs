using Jscd.Actors;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;

namespace Jscd.Studies.Papers;

/// <summary>A paper on LDPC codes. Each of its settings is run as a <see cref="Trial"/>.</summary>
internal abstract class LdpcPaper : Paper
{
    public override IEnumerable<string> Notes => [Trial.Explanation];

    public override IEnumerable<SweepPoint> Points(Scenario setUp, PictureShelf shelf) =>
        Settings(new SweepPoint(setUp, [])).SelectMany(Trial.PointsFor);

    public override Task<Section[]> DescribeAsync(Study study) => Task.FromResult<Section[]>([.. Describe(Trial.Group(study.Results))]);

    protected abstract IEnumerable<SweepPoint> Settings(SweepPoint setUp);

    protected abstract IEnumerable<Section> Describe(Trial[] trials);
}
