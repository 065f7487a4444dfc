using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Jscd.Cli;

/// <summary>Standard output as a plain file. The console's own stream hides a closed pipe, and a stream would run on into it.</summary>
internal static class StandardOutput
{
    private const int UnixDescriptor = 1;
    private const int WindowsNumber = -11;

    /// <summary>Whether an output's name means standard output, so that what is printed must go elsewhere.</summary>
    public static bool IsNamed(string path) => path is "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1";

    public static Stream Open() =>
        new FileStream(
            new SafeFileHandle(OperatingSystem.IsWindows() ? GetStdHandle(WindowsNumber) : UnixDescriptor, ownsHandle: false),
            FileAccess.Write,
            bufferSize: 0
        );

    [DllImport("kernel32.dll")]
    private static extern nint GetStdHandle(int number);
}
