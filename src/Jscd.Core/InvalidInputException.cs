namespace Jscd.Core;

/// <summary>A file, argument or setting that cannot be used. The message is one line that names the cause.</summary>
/// <param name="message">What is wrong, in words meant for the user. Control characters become spaces.</param>
/// <param name="innerException">The error behind it, if any.</param>
public sealed class InvalidInputException(string message, Exception? innerException = null)
    : Exception(string.Concat(message.Select(character => char.IsControl(character) ? ' ' : character)), innerException);
