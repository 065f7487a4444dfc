using Jscd.Actors;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;

namespace Jscd.Studies.Papers;

/// <summary>A paper's experiments and its published figures.</summary>
internal abstract class Paper
{
    /// <summary>Also the name of the built-in scenario that holds its set-up.</summary>
    public abstract string Name { get; }

    public abstract string Title { get; }

    /// <summary>The paper's own number of trials for a point.</summary>
    public abstract int Trials { get; }

    /// <summary>False if it gives none, and the number is ours.</summary>
    public virtual bool StatesTrials => true;

    /// <summary>The picture of its scenario, as <see cref="PictureShelf"/> names it.</summary>
    public virtual string PictureName => "lena";

    /// <summary>What a reader must know to compare the tables.</summary>
    public abstract IEnumerable<string> Notes { get; }

    /// <summary>Every run that it needs.</summary>
    public abstract IEnumerable<SweepPoint> Points(Scenario setUp, PictureShelf shelf);

    /// <summary>Makes its tables, and runs any experiment that sends no picture.</summary>
    public abstract Task<Section[]> DescribeAsync(Study study);
}

/// <summary>A paper's runs, in the order of its points, and what its other experiments need.</summary>
internal sealed record Study(
    Scenario SetUp,
    PictureShelf Shelf,
    PointResult[] Results,
    int Frames,
    Action<double> Report,
    CancellationToken Stop
);
