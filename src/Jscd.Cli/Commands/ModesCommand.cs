using System.CommandLine;
using System.Text;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Scenarios.Modes;
using Jscd.Studies.Modes;
using Jscd.Studies.Results;

namespace Jscd.Cli.Commands;

internal sealed class ModesCommand : JscdCommand
{
    private readonly Option<string> _measure;
    private readonly Option<bool> _force;
    private readonly Option<bool> _json;

    public ModesCommand()
        : base("modes", "Show the table that nr-auto chooses from, or measure it again.", "--measure nr-auto.csv")
    {
        _measure = AddOption<string>("--measure", "Measure the modes that this file lacks, and add them. All take minutes.", "FILE");
        _force = AddOption<bool>("--force", "Start the file of --measure again");
        _json = AddOption<bool>("--json", "Print JSON in place of the table");
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        IReadOnlyList<MeasuredMode> modes = parsed.GetValue(_measure) is { } path
            ? await terminal.WithProgressAsync("Measuring", report => CompleteAsync(path, parsed.GetValue(_force), report, stop))
            : ModeTable.BuiltIn;
        if (parsed.GetValue(_json))
        {
            terminal.PrintJson(modes.Select(ToJson));
            return;
        }

        TableBuilder<MeasuredMode> table = new TableBuilder<MeasuredMode>(modes)
            .Label("Code", row => row.Mode.Code)
            .Label("Modulation", row => row.Mode.Modulation.Name)
            .Column("Bits a symbol", row => Figures.Fixed(row.Mode.BitsPerSymbol, 3));
        foreach ((int place, double rate) in MeasuredMode.ErrorRates.Index())
        {
            table.Column($"WER {rate}", row => Figures.WithInterval(row.Thresholds[place].EsN0Db, row.Thresholds[place].Ci95Db));
        }

        terminal.Out.WriteLine("The Es/N0 in dB at each word error rate, on awgn. Intervals are 95%, and the last column is extrapolated.");
        table.Build().Print(terminal.Out);
    }

    private static object ToJson(MeasuredMode row) =>
        new
        {
            row.Mode.Code,
            Modulation = row.Mode.Modulation.Name,
            row.Mode.BitsPerSymbol,
            Wer = MeasuredMode.ErrorRates,
            Esn0Db = row.Thresholds.Select(threshold => threshold.EsN0Db),
            Esn0Ci95Db = row.Thresholds.Select(threshold => threshold.Ci95Db),
            row.Words,
            row.Wrong,
        };

    // The file is saved after each mode, so the same command goes on from where it was stopped.
    private static async Task<MeasuredMode[]> CompleteAsync(string path, bool startOver, Action<double> report, CancellationToken stop)
    {
        MeasuredMode[] Read() => ModeTable.Parse(InputFile.ReadText(path), path);
        List<MeasuredMode> done = File.Exists(path) && !startOver ? [.. Read().Where(row => ModeLadder.All.Contains(row.Mode))] : [];
        void Save() => OutputFile.Write(path, Encoding.ASCII.GetBytes(ModeTable.Write(done)));
        Save();
        Mode[] missing = [.. ModeLadder.All.Except(done.Select(row => row.Mode))];
        await Parallel.ForEachAsync(missing, stop, (mode, ending) =>
        {
            MeasuredMode measured = new ModeMeter(mode, ending).Measure();
            lock (done)
            {
                done.Add(measured);
                Save();
                report((double)done.Count / ModeLadder.All.Count);
            }

            return ValueTask.CompletedTask;
        });
        return Read();
    }
}
