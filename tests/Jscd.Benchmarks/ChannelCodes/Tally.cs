namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>What one side did, and the CPU time that it took.</summary>
internal readonly record struct Tally(double Seconds, long Frames, long WrongFrames)
{
    public double FramesPerSecond => Frames / Seconds;

    public static Tally operator +(Tally left, Tally right) =>
        new(left.Seconds + right.Seconds, left.Frames + right.Frames, left.WrongFrames + right.WrongFrames);

    /// <summary>Times work in this process. It gives the number of frames that it got wrong.</summary>
    public static Tally Of(int frames, Func<int> work)
    {
        // Or the garbage of the preparations would be collected on this time.
        GC.Collect();
        TimeSpan start = Environment.CpuUsage.TotalTime;
        int wrong = work();
        return new Tally((Environment.CpuUsage.TotalTime - start).TotalSeconds, frames, wrong);
    }
}

/// <summary>One side of a comparison. It is given the number of the round, which picks the noise or the losses.</summary>
internal sealed record Contender(string Name, Func<int, Tally> Run);
