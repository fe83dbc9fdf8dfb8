namespace System.Device.Wifi
{
    public enum WifiReconnectionKind { Automatic }

    public class WifiConnectionResult;

    public sealed class WifiAdapter
    {
        public static extern WifiAdapter[] FindAllAdapters();
        public extern WifiConnectionResult Connect(string ssid, WifiReconnectionKind reconnectionKind, string passwordCredential);
    }
}

namespace System.Net
{
    public abstract class EndPoint;

    public class IPEndPoint : EndPoint
    {
        public extern IPEndPoint(IPAddress address, int port);
        public extern IPAddress Address { get; }
        public extern int Port { get; }
    }

    public class IPAddress
    {
        public static readonly IPAddress Any;
        public static readonly IPAddress Broadcast;

        public extern IPAddress(byte[] address);
        public static extern bool operator ==(IPAddress a, IPAddress b);
        public static extern bool operator !=(IPAddress a, IPAddress b);
        public static extern IPAddress GetDefaultLocalAddress();
        public extern byte[] GetAddressBytes();
    }
}

namespace System.Net.NetworkInformation
{
    public class NetworkInterface
    {
        public static extern bool GetIsNetworkAvailable();
    }
}

namespace System.Net.Sockets
{
    public enum AddressFamily { InterNetwork }

    public enum SocketType { Dgram }

    public enum ProtocolType { Udp }

    public enum SocketOptionLevel { Socket }

    public enum SocketOptionName { Broadcast }

    public enum SocketFlags { None }

    public enum SelectMode { SelectRead }

    public class SocketException : Exception;

    public class Socket
    {
        public extern Socket(AddressFamily addressFamily, SocketType socketType, ProtocolType protocolType);
        public extern int SendTimeout { set; }
        public extern int ReceiveTimeout { set; }
        public extern void SetSocketOption(SocketOptionLevel optionLevel, SocketOptionName optionName, bool optionValue);
        public extern void Bind(EndPoint localEP);
        public extern bool Poll(int microSeconds, SelectMode mode);
        public extern int SendTo(byte[] buffer, int size, SocketFlags socketFlags, EndPoint remoteEP);
        public extern int Receive(byte[] buffer);
        public extern int ReceiveFrom(byte[] buffer, ref EndPoint remoteEP);
    }
}

namespace System.Security.Cryptography.X509Certificates
{
    public class X509Certificate
    {
        public extern X509Certificate(byte[] certificate);
    }
}
