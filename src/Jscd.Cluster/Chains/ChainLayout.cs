namespace Jscd.Clusters.Chains;

/// <summary>Where the stages of one attempt at a run are.</summary>
/// <param name="Id">Tells its edges from those of any other attempt.</param>
/// <param name="Run">The address of the run's own process, which has every stage that is not listed.</param>
/// <param name="Stages">The address of each of the others.</param>
internal sealed record ChainLayout(Guid Id, string Run, Dictionary<string, string> Stages)
{
    public string AddressOf(string stage) => Stages.GetValueOrDefault(stage, Run);
}
