namespace RcFirmware.Recordings.Cells;

/// <summary>The months' names in English, German, French, Spanish, Italian, Dutch and Portuguese.</summary>
internal static class Months
{
    private static readonly string[][] Spellings =
    [
        ["january", "januar", "janvier", "enero", "gennaio", "januari", "janeiro", "jänner"],
        ["february", "februar", "février", "febrero", "febbraio", "februari", "fevereiro"],
        ["march", "märz", "mrz", "mars", "marzo", "maart", "mrt", "março"],
        ["april", "avril", "abril", "aprile"],
        ["may", "mai", "mayo", "maggio", "mei", "maio"],
        ["june", "juni", "juin", "junio", "giugno", "junho"],
        ["july", "juli", "juillet", "julio", "luglio", "julho"],
        ["august", "août", "agosto", "augustus"],
        ["september", "septembre", "septiembre", "settembre", "setembro"],
        ["october", "oktober", "octobre", "octubre", "ottobre", "outubro"],
        ["november", "novembre", "noviembre", "novembro"],
        ["december", "dezember", "décembre", "diciembre", "dicembre", "dezembro"],
    ];

    /// <summary>From 1 to 12 for a name or its beginning, and otherwise 0.</summary>
    public static int NumberOf(string name) =>
        Array.FindIndex(
            Spellings, month => month.Any(full => full.StartsWith(name, StringComparison.OrdinalIgnoreCase))) + 1;
}
