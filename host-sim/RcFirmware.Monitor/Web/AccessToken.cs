using System.Security.Cryptography;
using System.Text;
using RcFirmware.Core;

namespace RcFirmware.Monitor.Web;

/// <summary>
/// The token that visitors must know, and the sessions that browsers keep in its place. A session is a random
/// name and its HMAC under the token, so it outlasts a restart and ends when the token changes.
/// </summary>
internal sealed class AccessToken
{
    private const int MinLength = 12;
    private const int NameDigits = 32;

    private readonly byte[] _hash;

    public AccessToken(string token)
    {
        if (token.Length < MinLength || token.Any(letter => letter is <= ' ' or > '~'))
        {
            throw new InputException(
                $"The access token must be at least {MinLength} characters of ASCII, with no spaces.");
        }

        _hash = Hash(token);
    }

    public bool Is(string? text) => text is not null && CryptographicOperations.FixedTimeEquals(Hash(text), _hash);

    public string NewSession() => SessionNamed(RandomNumberGenerator.GetHexString(NameDigits, lowercase: true));

    public bool HasSession(string? text) => text?.Split('.') is ["v1", var name, _]
        && CryptographicOperations.FixedTimeEquals(Hash(text), Hash(SessionNamed(name)));

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private string SessionNamed(string name) =>
        $"v1.{name}.{Convert.ToHexStringLower(HMACSHA256.HashData(_hash, Encoding.UTF8.GetBytes(name)))}";
}
