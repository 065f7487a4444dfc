using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Jscd.Tests.Clusters;

/// <summary>A certificate and its key, made for one test.</summary>
internal sealed record Credential(X509Certificate2 Certificate, ECDsa Key, Credential? Issuer)
{
    /// <summary>Those between this and its root.</summary>
    public X509Certificate2[] Intermediates => Issuer is { Issuer: not null } ? [Issuer.Certificate, .. Issuer.Intermediates] : [];

    public static Credential Root(string name) => Make(name, issuer: null, isAuthority: true, daysLeft: 1);

    public Credential Issue(string name, bool isAuthority = false, int daysLeft = 1) => Make(name, this, isAuthority, daysLeft);

    /// <summary>Writes the three files of a node, with names that start with a path, and gives the flags that name them.</summary>
    public string[] Flags(string path, params Credential[] trusted)
    {
        File.WriteAllLines($"{path}.pem", Intermediates.Prepend(Certificate).Select(certificate => certificate.ExportCertificatePem()));
        File.WriteAllText($"{path}.key", Key.ExportPkcs8PrivateKeyPem());
        File.WriteAllLines($"{path}.ca", trusted.Select(authority => authority.Certificate.ExportCertificatePem()));
        return ["--cert", $"{path}.pem", "--key", $"{path}.key", "--ca", $"{path}.ca"];
    }

    private static Credential Make(string name, Credential? issuer, bool isAuthority, int daysLeft)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        if (isAuthority)
        {
            request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        }

        var certificate = request.Create(
            issuer?.Certificate.SubjectName ?? request.SubjectName,
            X509SignatureGenerator.CreateForECDsa(issuer?.Key ?? key),
            DateTimeOffset.UtcNow.AddDays(-2),
            DateTimeOffset.UtcNow.AddDays(daysLeft),
            [1, .. RandomNumberGenerator.GetBytes(8)]
        );
        return new Credential(certificate, key, issuer);
    }
}
