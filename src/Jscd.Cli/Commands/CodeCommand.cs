using System.CommandLine;
using System.Text;
using Jscd.Channels.Modems;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.RateMatching;
using Jscd.Fec.Ldpc.Standards;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;

namespace Jscd.Cli.Commands;

internal sealed class CodeCommand : JscdCommand
{
    private readonly Argument<string> _name;
    private readonly Option<string> _alist;
    private readonly Option<string> _encode;
    private readonly Option<string> _version;
    private readonly Option<string> _modulation;
    private readonly Option<bool> _force;
    private readonly Option<bool> _json;

    public CodeCommand()
        : base("code", "List the LDPC codes, or describe one, export its matrix or encode a word.", "nr-128-64 --encode 0123456789abcdef")
    {
        _name = AddArgument("name", CodeCatalog.Choices, isOptional: true);
        _alist = AddOption<string>("--alist", "Write the parity-check matrix", "FILE");
        _encode = AddOption<string>("--encode", "Encode these K bits: the first is the highest, and zeros pad the last byte", "HEX");
        _version = AddOption<string>("--rv", "NR's redundancy version, from 0 to 3 [default: 0]", "N");
        _modulation = AddOption<string>("--modulation", $"Sets NR's bit interleaver: {Modulations.Expected} [default: bpsk]", "M");
        _force = AddOption<bool>("--force", "Replace the file of --alist");
        _json = AddOption<bool>("--json", "Print JSON in place of the text");
    }

    private static ValueKind<Modulation> Modulations => RadioKeys.Modulation.Kind;

    public override Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        Option<string>[] ofOneCode = [_alist, _encode, _version, _modulation];
        if (parsed.GetValue(_name) is { } name)
        {
            CodeFacts facts = Examine(name, parsed);
            terminal.Print(facts, [facts.ToText()], parsed.GetValue(_json));
        }
        else if (ofOneCode.FirstOrDefault(option => parsed.GetValue(option) is not null) is { } given)
        {
            throw new InvalidInputException($"{given.Name} needs a code's name; jscd code lists them");
        }
        else if (parsed.GetValue(_json))
        {
            terminal.PrintJson(CodeList.All());
        }
        else
        {
            CodeList.Print(terminal.Out);
        }

        return Task.CompletedTask;
    }

    // Where each bit is sent once, the columns are put in that order, so that the words of --encode meet the checks as they are.
    private static ParityCheckMatrix MatrixToExport(LdpcCode code)
    {
        if (code.Versions > 1 || code.SentBits != code.Length)
        {
            return code.Matrix;
        }

        SentOrder order = code.OrderOf(code.InformationBits);
        return code.Matrix.WithColumns([.. Enumerable.Range(0, code.Length).OrderBy(order.PlaceOf)]);
    }

    private CodeFacts Examine(string given, ParseResult parsed)
    {
        Modulation modulation = Modulations.Parse(_modulation.Name, parsed.GetValue(_modulation) ?? "bpsk");
        int version = Read(parsed, _version, ValueKinds.Whole(0, 3)) ?? 0;
        string name = LdpcKeys.Code.Kind.Accept("the code", given, null);
        if (name == NrCodes.AutoName)
        {
            throw new InvalidInputException("nr-auto is no one code; jscd modes lists those that it chooses from");
        }

        LdpcCode code = CodeCatalog.Get(name).ForBitsPerSymbol(modulation.Bits);
        if (version >= code.Versions)
        {
            throw new InvalidInputException($"{_version.Name} must be 0 for {given}: only NR's codes have redundancy versions");
        }

        code = version == 0 ? code : code.Mother;
        string? codeword = parsed.GetValue(_encode) is { } hex ? Encode(code, version, hex) : null;
        if (parsed.GetValue(_alist) is { } path)
        {
            OutputFile.RequireNew(path, parsed.GetValue(_force));
            OutputFile.Write(path, Encoding.ASCII.GetBytes(AlistFormat.Write(MatrixToExport(code))));
        }

        return CodeFacts.Of(name, code, version) with
        {
            Codeword = codeword,
        };
    }

    private string Encode(LdpcCode code, int version, string hex)
    {
        byte[] word = new byte[code.Length];
        ReadBits(hex, code.InformationBits).CopyTo(word);
        code.Encode(word);
        byte[] sent = new byte[code.SentBits];
        code.OrderOf(code.InformationBits, version).Send(word, sent);
        byte[] packed = new byte[(sent.Length + 7) / 8];
        Bits.Pack(sent, packed);
        return Convert.ToHexStringLower(packed);
    }

    private ReadOnlySpan<byte> ReadBits(string hex, int count)
    {
        string digits = hex.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? hex[2..] : hex;
        int inWholeBytes = (count + 7) / 8 * 2;
        if (!digits.All(char.IsAsciiHexDigit))
        {
            char stray = digits.First(digit => !char.IsAsciiHexDigit(digit));
            throw new InvalidInputException($"{_encode.Name} takes hex digits, not '{stray}'");
        }

        if (4 * digits.Length < count || digits.Length > inWholeBytes)
        {
            throw new InvalidInputException($"{_encode.Name} needs {inWholeBytes} hex digits for {count} bits, not {digits.Length}");
        }

        byte[] bits = new byte[4 * inWholeBytes];
        Bits.Unpack(Convert.FromHexString(digits.PadRight(inWholeBytes, '0')), bits);
        return bits.AsSpan(count).Contains((byte)1)
            ? throw new InvalidInputException($"{_encode.Name} must have zeros after its {count} bits, the first of which is the highest")
            : bits.AsSpan(0, count);
    }
}
