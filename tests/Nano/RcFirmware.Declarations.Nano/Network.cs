using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;

namespace System.Device.Wifi
{
    public enum WifiReconnectionKind { Automatic }

    public enum WifiConnectionStatus { InvalidCredential, NetworkNotAvailable, Success, Timeout }

    public class WifiConnectionResult
    {
        public extern WifiConnectionStatus ConnectionStatus { get; }
    }

    public sealed class WifiAdapter
    {
        public static extern WifiAdapter[] FindAllAdapters();
        public extern WifiConnectionResult Connect(string ssid, WifiReconnectionKind reconnectionKind, string passwordCredential);
    }
}

namespace System.Net
{
    public abstract class EndPoint;

    public class IPHostEntry
    {
        public extern IPAddress[] AddressList { get; }
    }

    public static class Dns
    {
        public static extern IPHostEntry GetHostEntry(string hostNameOrAddress);
    }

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
        public extern byte[] GetAddressBytes();
    }
}

namespace System.Net.NetworkInformation
{
    public static class IPGlobalProperties
    {
        public static extern IPAddress GetIPAddress();
    }

    public class NetworkInterface
    {
        public static extern bool GetIsNetworkAvailable();
    }
}

namespace System.Net.Security
{
    public enum SslProtocols { Tls12 }

    public class SslStream
    {
        public extern SslStream(Socket socket);
        public extern void AuthenticateAsClient(
            string targetHost, X509Certificate clientCertificate, X509Certificate ca, SslProtocols enabledSslProtocols);
        public extern int Read(byte[] buffer, int offset, int size);
        public extern void Write(byte[] buffer, int offset, int size);
        public extern void Dispose();
    }
}

namespace System.Net.Sockets
{
    public enum AddressFamily { InterNetwork }

    public enum SocketType { Stream, Dgram }

    public enum ProtocolType { Tcp, Udp }

    public enum SocketOptionLevel { Tcp, Socket }

    public enum SocketOptionName { NoDelay, KeepAlive, Broadcast, Error }

    public enum SocketFlags { None }

    public enum SelectMode { SelectRead }

    public class SocketException : Exception;

    public class Socket
    {
        public extern Socket(AddressFamily addressFamily, SocketType socketType, ProtocolType protocolType);
        public extern int SendTimeout { set; }
        public extern int ReceiveTimeout { set; }
        public extern void SetSocketOption(SocketOptionLevel optionLevel, SocketOptionName optionName, bool optionValue);
        public extern void SetSocketOption(SocketOptionLevel optionLevel, SocketOptionName optionName, int optionValue);
        public extern object GetSocketOption(SocketOptionLevel optionLevel, SocketOptionName optionName);
        public extern void Connect(EndPoint remoteEP);
        public extern void Close();
        public extern int Send(byte[] buffer, int offset, int size, SocketFlags socketFlags);
        public extern int Receive(byte[] buffer, int offset, int size, SocketFlags socketFlags);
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
