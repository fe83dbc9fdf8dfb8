namespace RcFirmware.Core.Settings;

/// <summary>Every key a settings file may hold.</summary>
public static class SettingKeys
{
    // One constant stays in a board's flash. An array of the keys would take 3 KB of its heap.
    private const string Known = " format " + NodeSettings.Keys + " " + DetectionSettings.Keys
        + " " + SensorSettings.Keys + " " + Limit.Keys
        + " " + StationSettings.Keys + " " + BoardSettings.Keys + " ";

    private const string KeysOfLevelOne =
        " format network node-id node-name key slot task model shift sigma-ratio mixture-share mixture-ratio"
        + " direction evidence statistic threshold lone-threshold alarm-hold rule settling exchange-rate error miss"
        + " margin samples mixing forgetting quantity mean sigma baseline drift clip leap stuck-slots min-reading"
        + " max-reading max-jump link port peers survey remote-settings revision broker broker-user broker-password"
        + " broker-tls broker-ca state-every home-assistant home-assistant-prefix wifi-ssid wifi-password chip"
        + " sensor-address oversampling sda-pin scl-pin led-pin alarm-pin heartbeat-pin led-active alarm-active ";

    /// <summary>
    /// It rises with each release that adds keys. A node refuses settings with a key that it does not know, so its
    /// state gives its level. Where a state gives none, the level is 1.
    /// </summary>
    public static int Level => 2;

    public static string[] All() => Known.Trim().Split(' ');

    /// <summary>The lowest <see cref="Level"/> at which a node knows the key, as it is listed.</summary>
    public static int LevelOf(string key) => KeysOfLevelOne.IndexOf(" " + key + " ") >= 0 ? 1 : Level;

    /// <summary>The key as it is listed, whatever its case and word separators.</summary>
    internal static string Resolve(string typed, string place)
    {
        char[] chars = typed.ToLower().ToCharArray();
        for (int i = 0; i < chars.Length; i++)
        {
            chars[i] = chars[i] is '_' or ' ' ? '-' : chars[i];
        }

        string key = chars.Length == 0 ? "" : new string(chars);
        return Known.IndexOf(" " + key + " ") >= 0
            ? key
            : throw new InputException(place + ": unknown key '" + typed + "'." + Suggestion(key));
    }

    private static string Suggestion(string key)
    {
        string suggestion = "";
        int least = 2 + (key.Length / 4);
        foreach (string known in All())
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
        for (int j = 0; j <= to.Length; j++)
        {
            row[j] = j;
        }

        for (int i = 1; i <= from.Length; i++)
        {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.Length; j++)
            {
                int replace = from[i - 1] == to[j - 1] ? diagonal : diagonal + 1;
                diagonal = row[j];
                row[j] = Least(replace, 1 + Least(row[j], row[j - 1]));
            }
        }

        return row[to.Length];
    }

    private static int Least(int one, int other) => one < other ? one : other;
}
