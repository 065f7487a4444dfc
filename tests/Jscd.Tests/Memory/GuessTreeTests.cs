using Jscd.Jpeg2000.Search;

namespace Jscd.Tests.Memory;

public class GuessTreeTests
{
    [Fact]
    public void An_erased_bit_is_tried_the_other_way_after_a_wrong_guess_has_climbed_far_and_died()
    {
        var tree = new GuessTree(isExact: true);
        tree.Clear();
        Grow(tree, GuessTree.None, metric: 0, soft: 0);
        int wrong = TakeAndClose(tree);
        Grow(tree, wrong, metric: 100, soft: sbyte.MaxValue);
        TakeAndClose(tree);

        Assert.True(tree.TryTake(float.MinValue, out int right));
        Assert.Equal(wrong ^ 1, right);
        float[] llrs = new float[tree.Reach];
        Assert.True(tree.Weigh(llrs));
        Assert.InRange(right == 0 ? llrs[0] : -llrs[0], 30, 100);
    }

    private static void Grow(GuessTree tree, int parent, float metric, sbyte soft)
    {
        tree.Draft();
        tree.Grow(parent, metric, soft);
    }

    private static int TakeAndClose(GuessTree tree)
    {
        Assert.True(tree.TryTake(float.MinValue, out int branch));
        tree.Close(branch);
        return branch;
    }
}
