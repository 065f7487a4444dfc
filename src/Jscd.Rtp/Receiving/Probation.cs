using System.Net;
using Jscd.Rtp.Control;

namespace Jscd.Rtp.Receiving;

/// <summary>Holds, in bounded memory, the datagrams of sources that are not being followed, in case one of them is a new stream.</summary>
internal sealed class Probation(InletCounts counts)
{
    private const int MostSources = 64;
    private const long MostBytes = 1 << 24;
    private const double KeptMs = 5000;

    // Twice the longest that our sender goes without one.
    private const double AnnouncementWaitMs = 1000;

    private readonly Dictionary<(uint Ssrc, IPEndPoint From), Candidate> _candidates = [];
    private long _bytes;

    /// <summary>When the first source that is fit to be followed may be. Infinite if there is none.</summary>
    public double ReadyMs =>
        _candidates.Values.Aggregate(double.PositiveInfinity, (earliest, candidate) => Math.Min(earliest, candidate.ReadyMs));

    public void Add(Heard heard)
    {
        if (!_candidates.TryGetValue((heard.Ssrc, heard.From), out Candidate? candidate))
        {
            if (_candidates.Count == MostSources)
            {
                Drop(_candidates.MinBy(other => (other.Value.Held.Count, other.Value.Held.Peek().AtMs)).Value, _ => true);
            }

            _candidates[(heard.Ssrc, heard.From)] = candidate = new Candidate();
        }

        candidate.Held.Enqueue(heard);
        Count(candidate, heard, +1);
        if (_bytes > MostBytes)
        {
            Drop(_candidates.Values.MaxBy(other => other.Bytes)!, _ => _bytes > MostBytes);
        }
    }

    /// <summary>Gives up what is old, and what came before a time at which the present stream was still going.</summary>
    public void Forget(double nowMs, double beforeMs = double.NegativeInfinity)
    {
        double oldestMs = Math.Max(nowMs - KeptMs, beforeMs);
        foreach (Candidate candidate in _candidates.Values)
        {
            Drop(candidate, heard => heard.AtMs < oldestMs);
        }
    }

    /// <summary>All that has come from the source that <see cref="ReadyMs"/> is of, in order.</summary>
    public Heard[] Take()
    {
        Candidate chosen = _candidates.Values.MinBy(candidate => candidate.ReadyMs)!;
        _candidates.Remove((chosen.Held.Peek().Ssrc, chosen.Held.Peek().From));
        _bytes -= chosen.Bytes;
        return [.. chosen.Held];
    }

    private void Drop(Candidate candidate, Predicate<Heard> isUnwanted)
    {
        while (candidate.Held.TryPeek(out Heard? oldest) && isUnwanted(oldest))
        {
            Count(candidate, candidate.Held.Dequeue(), -1);
            counts.Strays++;
            if (candidate.Held.Count == 0)
            {
                _candidates.Remove((oldest.Ssrc, oldest.From));
            }
        }
    }

    private void Count(Candidate candidate, Heard heard, int change)
    {
        _bytes += change * heard.MemoryBytes;
        candidate.Bytes += change * heard.MemoryBytes;
        candidate.Openers += heard is HeardPacket { Piece.Format: not null } ? change : 0;
        candidate.Announcements += heard is HeardControl { Announcement: not null } ? change : 0;
    }

    /// <summary>It is fit once it has stated a format and sent something more, and any announcement that it promises has been waited for.</summary>
    private sealed class Candidate
    {
        public Queue<Heard> Held { get; } = [];

        public long Bytes { get; set; }

        public int Openers { get; set; }

        public int Announcements { get; set; }

        public double ReadyMs =>
            Openers == 0 || Held.Count < 2
                ? double.PositiveInfinity
                : Held.Peek().AtMs + (Announcements == 0 && Announcement.IsPromisedBy(Held.Peek().Ssrc) ? AnnouncementWaitMs : 0);
    }
}
