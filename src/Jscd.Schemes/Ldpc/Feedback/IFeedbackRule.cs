namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>Turns the verdict on one iteration into the priors of the next.</summary>
internal interface IFeedbackRule
{
    void Apply(JudgedRun[] changes);
}
