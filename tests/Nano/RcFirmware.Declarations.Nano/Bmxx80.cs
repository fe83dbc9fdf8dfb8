using System.Device.I2c;
using Iot.Device.Bmxx80.ReadResult;
using UnitsNet;

namespace Iot.Device.Bmxx80
{
    public enum Sampling : byte { Skipped }

    public abstract class Bmx280Base
    {
        public extern Sampling TemperatureSampling { get; set; }
        public extern Sampling PressureSampling { get; set; }
    }

    public class Bme280 : Bmx280Base
    {
        public extern Bme280(I2cDevice i2cDevice);
        public extern Sampling HumiditySampling { get; set; }
        public extern Bme280ReadResult Read();
    }

    public class Bmp280 : Bmx280Base
    {
        public extern Bmp280(I2cDevice i2cDevice);
        public extern Bmp280ReadResult Read();
    }
}

namespace Iot.Device.Bmxx80.ReadResult
{
    public class Bmp280ReadResult
    {
        public extern Temperature Temperature { get; }
        public extern Pressure Pressure { get; }
    }

    public class Bme280ReadResult
    {
        public extern Temperature Temperature { get; }
        public extern Pressure Pressure { get; }
        public extern RelativeHumidity Humidity { get; }
    }
}

namespace UnitsNet
{
    public struct Temperature
    {
        public extern double DegreesCelsius { get; }
    }

    public struct Pressure
    {
        public extern double Hectopascals { get; }
    }

    public struct RelativeHumidity
    {
        public extern double Percent { get; }
    }
}
