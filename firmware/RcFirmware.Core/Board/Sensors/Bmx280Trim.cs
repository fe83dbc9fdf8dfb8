namespace RcFirmware.Core.Board.Sensors;

/// <summary>
/// One chip's factory calibration, and the formulas that turn its counts into units with it
/// (BME280 datasheet, sections 4.2.2 and 8.1). The coefficients keep the datasheet's names.
/// </summary>
internal sealed class Bmx280Trim
{
    public const int MainRegister = 0x88;
    public const int HumidityRegister = 0xE1;

    /// <summary>T1 to T3 and P1 to P9 as 16-bit words, a gap, and H1.</summary>
    public readonly byte[] Main = new byte[26];

    /// <summary>H2 to H6.</summary>
    public readonly byte[] Humidity = new byte[7];

    private const double FinePerDegree = 5120;

    /// <summary>Whether it can be a real chip's. A stuck bus reads as all ones or all zeros.</summary>
    public bool IsPlausible => T(1) is > 0 and < 0xFFFF && P(1) is > 0 and < 0xFFFF;

    public int H3 => Humidity[2];

    public double Celsius(int count)
    {
        double offset = (count / 16384.0) - (T(1) / 1024.0);
        return ((offset * T(2)) + (offset * offset * T(3) / 64)) / FinePerDegree;
    }

    public double Hectopascals(int count, double celsius)
    {
        double warmth = (celsius * FinePerDegree / 2) - 64000;
        double zero = (warmth * warmth * P(6) / 131072) + (warmth * P(5) / 2) + (65536.0 * P(4));
        double drift = ((warmth * warmth * P(3) / 524288) + (warmth * P(2))) / 524288;
        double sensitivity = (1 + (drift / 32768)) * P(1);
        double linear = (1048576.0 - count - (zero / 4096)) * 6250 / sensitivity;
        double bend = (linear * linear * P(9) / 2147483648.0) + (linear * P(8) / 32768) + P(7);
        return (linear + (bend / 16)) / 100;
    }

    public double PercentHumidity(int count, double celsius)
    {
        // H4 and H5 have 12 bits each, and share a byte.
        int h1 = Main[25];
        int h2 = (Signed(Humidity[1]) << 8) | Humidity[0];
        int h4 = (Signed(Humidity[3]) << 4) | (Humidity[4] & 0x0F);
        int h5 = (Signed(Humidity[5]) << 4) | (Humidity[4] >> 4);
        int h6 = Signed(Humidity[6]);

        double warmth = (celsius * FinePerDegree) - 76800;
        double zero = (64.0 * h4) + (warmth * h5 / 16384);
        double sensitivity = h2 / 65536.0 * (1 + (warmth * h6 / 67108864 * (1 + (warmth * H3 / 67108864))));
        double linear = (count - zero) * sensitivity;
        double percent = linear * (1 - (linear * h1 / 524288));

        // Condensation reads above 100, which is an event and not a fault.
        if (percent > 100)
        {
            return 100;
        }

        return percent < 0 ? 0 : percent;
    }

    private static int Signed(int octet) => octet < 128 ? octet : octet - 256;

    private int T(int number) => Word(number - 1, signed: number > 1);

    private int P(int number) => Word(number + 2, signed: number > 1);

    private int Word(int place, bool signed)
    {
        int high = Main[(2 * place) + 1];
        return ((signed ? Signed(high) : high) << 8) | Main[2 * place];
    }
}
