using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace RcFirmware.Testing;

/// <summary>PEM files of a throwaway certificate authority, and of a loopback server that it vouches for.</summary>
public sealed record TestAuthority(string CaFile, string CertificateFile, string KeyFile)
{
    public static TestAuthority Create(ScratchFolder folder)
    {
        DateTimeOffset now = DateTimeOffset.UtcNow;
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest authorityRequest = Request("CN=rcnet test authority", authorityKey);
        authorityRequest.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using X509Certificate2 authority = authorityRequest.CreateSelfSigned(now.AddDays(-1), now.AddDays(2));

        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        names.AddIpAddress(IPAddress.Loopback);
        using var serverKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest serverRequest = Request("CN=localhost", serverKey);
        serverRequest.CertificateExtensions.Add(names.Build());
        using X509Certificate2 server = serverRequest.Create(authority, now.AddDays(-1), now.AddDays(1), serialNumber: [1]);

        return new TestAuthority(
            folder.Write("ca.pem", authority.ExportCertificatePem()),
            folder.Write("server.pem", server.ExportCertificatePem()),
            folder.Write("server.key", serverKey.ExportPkcs8PrivateKeyPem()));
    }

    private static CertificateRequest Request(string subject, ECDsa key) => new(subject, key, HashAlgorithmName.SHA256);
}
