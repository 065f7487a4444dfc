using Jscd.Core;

namespace Jscd.Tests.Actors;

public class CoresTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(5000)]
    public void Each_piece_is_done_once(int count)
    {
        var done = new int[count];
        using (Cores.Working())
        {
            Cores.Share(count, piece => Interlocked.Increment(ref done[piece]));
        }

        Assert.Equal(Enumerable.Repeat(1, count), done);
    }

    [Fact]
    public void The_lowest_piece_that_fails_is_the_one_reported()
    {
        using var shift = Cores.Working();
        var error = Assert.Throws<InvalidInputException>(() =>
            Cores.Share(100, piece => _ = piece >= 40 ? throw new InvalidInputException($"piece {piece}") : 0)
        );
        Assert.Equal("piece 40", error.Message);
    }

    [Fact]
    public void A_thread_that_may_not_borrow_does_all_itself()
    {
        var threads = new int[2000];
        using var shift = Cores.Working(borrows: false);
        Cores.Share(threads.Length, piece => threads[piece] = Environment.CurrentManagedThreadId);
        Assert.Equal([Environment.CurrentManagedThreadId], threads.Distinct());
    }
}
