using Jscd.Actors.Sweeps;
using Jscd.Cli.Reports;

namespace Jscd.Cli.Papers;

/// <summary>A paper's experiments and its published figures.</summary>
internal interface IPaper
{
    /// <summary>Also the name of the built-in scenario that holds its set-up.</summary>
    string Name { get; }

    string Title { get; }

    /// <summary>The paper's own number of trials for a point.</summary>
    int Trials { get; }

    /// <summary>Each setting that the paper measures, from its scenario.</summary>
    IEnumerable<SweepPoint> Settings(SweepPoint setUp);

    IEnumerable<Section> Describe(Trial[] trials);
}
