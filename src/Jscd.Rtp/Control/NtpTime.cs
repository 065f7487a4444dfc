namespace Jscd.Rtp.Control;

/// <summary>NTP's time has 32 bits of seconds since 1900, and 32 of fraction. Its short form is the middle 32.</summary>
internal static class NtpTime
{
    public const double ShortUnitMs = 1000.0 / 65_536;

    private const long UnixEpochS = 2_208_988_800;
    private const double Fractions = 4_294_967_296;

    public static double UnixNowMs => (DateTime.UtcNow - DateTime.UnixEpoch).TotalMilliseconds;

    public static ulong Of(double unixMs)
    {
        double seconds = Math.Floor(unixMs / 1000);
        return ((ulong)((long)seconds + UnixEpochS) << 32) + (ulong)(((unixMs / 1000) - seconds) * Fractions);
    }

    public static uint Short(ulong time) => (uint)(time >> 16);

    /// <summary>How long after one time another is. This holds across the wrap in 2036.</summary>
    public static double MsBetween(ulong from, ulong to) => (long)(to - from) * 1000.0 / Fractions;
}
