namespace Jscd.Channels.Fading;

/// <summary>How long a fading gain lasts.</summary>
internal abstract record Coherence
{
    /// <summary>The time after which a gain says little of the next, where that ties one frame to another. Otherwise it is null.</summary>
    public virtual double? SpellMs => null;

    /// <summary>The symbols a second, where the gains are laid out in time.</summary>
    public virtual double? SymbolRateHz => null;

    /// <summary>In a few words, as in "a new gain for each symbol".</summary>
    public abstract string Describe();

    public abstract IFading Create(Rice rice, ulong seed);

    public sealed record Symbol : Coherence
    {
        public override string Describe() => "a new gain for each symbol";

        public override IFading Create(Rice rice, ulong seed) => new SymbolFading(rice, seed);
    }

    public sealed record Frame : Coherence
    {
        public override string Describe() => "a new gain for each frame";

        public override IFading Create(Rice rice, ulong seed) => new FrameFading(rice, seed);
    }

    /// <summary>With a symbol rate the blocks run on from frame to frame. With none, each airing starts its own.</summary>
    public sealed record Block(int Symbols, double? RateHz) : Coherence
    {
        public override double? SpellMs => 1000.0 * Symbols / RateHz;

        public override double? SymbolRateHz => RateHz;

        public override string Describe() =>
            FormattableString.Invariant($"a new gain every {Symbols} symbols")
            + (RateHz is { } rate ? FormattableString.Invariant($" at {rate:0.###} symbols a second") : " of a frame");

        public override IFading Create(Rice rice, ulong seed) => new BlockFading(rice, seed, Symbols, RateHz);
    }

    public sealed record Doppler(double ShiftHz, double RateHz) : Coherence
    {
        // About where the correlation of the power, J0 squared, has first died away.
        private const double SpellCycles = 0.5;

        public override double? SpellMs => 1000 * SpellCycles / ShiftHz;

        public override double? SymbolRateHz => RateHz;

        public override string Describe() =>
            FormattableString.Invariant($"a Doppler spectrum of {ShiftHz:0.######} Hz at {RateHz:0.###} symbols a second");

        public override IFading Create(Rice rice, ulong seed) => new DopplerFading(rice, seed, ShiftHz, RateHz);
    }
}
