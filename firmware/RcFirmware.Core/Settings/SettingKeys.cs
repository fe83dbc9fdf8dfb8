using System;

namespace RcFirmware.Core.Settings;

/// <summary>Every key a settings file may hold.</summary>
public static class SettingKeys
{
    private static readonly string[] Known =
        ("format " + NodeSettings.Keys + " " + DetectionSettings.Keys + " " + SensorSettings.Keys
            + " " + StationSettings.Keys + " " + BoardSettings.Keys).Split(' ');

    public static string[] All() => (string[])Known.Clone();

    /// <summary>The key as it is listed, whatever its case and word separators.</summary>
    internal static string Resolve(string typed, string place)
    {
        char[] chars = typed.ToLower().ToCharArray();
        for (int i = 0; i < chars.Length; i++)
        {
            chars[i] = chars[i] is '_' or ' ' ? '-' : chars[i];
        }

        string key = chars.Length == 0 ? "" : new string(chars);
        return Array.IndexOf(Known, key) >= 0
            ? key
            : throw new InputException(place + ": unknown key '" + typed + "'." + Suggestion(key));
    }

    private static string Suggestion(string key)
    {
        string suggestion = "";
        int least = 2 + (key.Length / 4);
        foreach (string known in Known)
        {
            int edits = key.Length > 1 && known.IndexOf(key) >= 0 ? 1 : Edits(key.ToCharArray(), known.ToCharArray());
            if (edits < least)
            {
                least = edits;
                suggestion = " Did you mean '" + known + "'?";
            }
        }

        return suggestion;
    }

    // Levenshtein's distance, one row at a time.
    private static int Edits(char[] from, char[] to)
    {
        int[] row = new int[to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.Length; j++)
            {
                int replace = i == 0 ? j : diagonal + (from[i - 1] == to[j - 1] ? 0 : 1);
                int insertOrDelete = i == 0 ? j : 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
                diagonal = row[j];
                row[j] = replace < insertOrDelete ? replace : insertOrDelete;
            }
        }

        return row[to.Length];
    }
}
