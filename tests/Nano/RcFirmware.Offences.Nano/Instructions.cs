namespace RcFirmware.Offences.Nano;

public static class Instructions
{
    public static unsafe int SizeOfStruct() => sizeof(System.TimeSpan);

    public static long CheckedSum(long a, long b) => checked(a + b);

    public static int CheckedCast(long value) => checked((int)value);

    public static int WideSwitch(int value) => value switch
    {
        0 or 2 or 4 or 6 or 8 or 10 or 12 or 14 or 16 or 18 or 20 or 22 or 24 or 26 or 28 or 30 or 32 or 34 or 36 or 38
            or 40 or 42 or 44 or 46 or 48 or 50 or 52 or 54 or 56 or 58 or 60 or 62 or 64 or 66 or 68 or 70 or 72 or 74
            or 76 or 78 or 80 or 82 or 84 or 86 or 88 or 90 or 92 or 94 or 96 or 98 or 100 or 102 or 104 or 106 or 108
            or 110 or 112 or 114 or 116 or 118 or 120 or 122 or 124 or 126 or 128 or 130 or 132 or 134 or 136 or 138 or
            140 or 142 or 144 or 146 or 148 or 150 or 152 or 154 or 156 or 158 or 160 or 162 or 164 or 166 or 168 or 170
            or 172 or 174 or 176 or 178 or 180 or 182 or 184 or 186 or 188 or 190 or 192 or 194 or 196 or 198 or 200 or
            202 or 204 or 206 or 208 or 210 or 212 or 214 or 216 or 218 or 220 or 222 or 224 or 226 or 228 or 230 or 232
            or 234 or 236 or 238 or 240 or 242 or 244 or 246 or 248 or 250 or 252 or 254 or 256 or 258 => 1,
        1 => 2,
        _ => 0,
    };
}
