using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Remote.Transport.DotNetty;
using Jscd.Actors;
using Jscd.Core;
using Jscd.Scenarios;

namespace Jscd.Clusters;

/// <summary>
/// A node's certificate, and the authorities whose certificates it accepts. The system's own authorities count for nothing.
/// </summary>
/// <param name="Certificate">With its private key.</param>
/// <param name="Intermediates">What follows it in its file. They may complete a chain, but are not trusted themselves.</param>
/// <param name="Authorities">Roots or intermediates.</param>
internal sealed record NodeIdentity(X509Certificate2 Certificate, X509Certificate2[] Intermediates, X509Certificate2[] Authorities)
{
    public static NodeIdentity? Of(Scenario scenario)
    {
        string certificatePath = scenario.Get(ClusterKeys.Certificate);
        string keyPath = scenario.Get(ClusterKeys.PrivateKey);
        string authorityPath = scenario.Get(ClusterKeys.Authority);
        string[] paths = [certificatePath, keyPath, authorityPath];
        if (paths.Contains(Keys.NoFile))
        {
            return paths.All(path => path == Keys.NoFile)
                ? null
                : throw new InvalidInputException("mutual TLS needs all of --cert, --key and --ca");
        }

        var identity = new NodeIdentity(ReadWithKey(certificatePath, keyPath), ReadAll(certificatePath)[1..], ReadAll(authorityPath));
        identity.OfferIntermediates();
        return identity.Trusts(identity.Certificate, [])
            ? identity
            : throw new InvalidInputException(
                $"{certificatePath} is out of date, lacks an intermediate, or was not issued by an authority in {authorityPath}"
            );
    }

    public DotNettySslSetup ToSetup() =>
        new(Certificate, suppressValidation: false, requireMutualAuthentication: true, (peer, chain, _, _, _) =>
            peer is not null && Trusts(peer, chain?.ChainPolicy.ExtraStore ?? [])
        );

    /// <param name="certificate">A peer's.</param>
    /// <param name="presented">The intermediates that came with it.</param>
    public bool Trusts(X509Certificate2 certificate, X509Certificate2Collection presented)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(Authorities);
        chain.ChainPolicy.ExtraStore.AddRange((X509Certificate2[])[.. Authorities, .. Intermediates, .. presented]);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;

        // .NET takes only a root as an authority. So the chain may end anywhere, but must be sound and pass through one of ours.
        chain.ChainPolicy.VerificationFlags = X509VerificationFlags.AllowUnknownCertificateAuthority;
        return chain.Build(certificate) && chain.ChainElements.Any(element => IsAuthority(element.Certificate));
    }

    private static X509Certificate2 ReadWithKey(string certificatePath, string keyPath)
    {
        try
        {
            using var loaded = X509Certificate2.CreateFromPem(InputFile.ReadText(certificatePath), InputFile.ReadText(keyPath));

            // Windows cannot use a key for TLS as it comes from PEM.
            return X509CertificateLoader.LoadPkcs12(loaded.Export(X509ContentType.Pkcs12), password: null);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InvalidInputException(
                $"{certificatePath} and {keyPath} are not a certificate and its unencrypted key, in PEM: {error.Message}",
                error
            );
        }
    }

    private static X509Certificate2[] ReadAll(string path)
    {
        try
        {
            X509Certificate2Collection certificates = [];
            certificates.ImportFromPem(InputFile.ReadText(path));
            return certificates.Count > 0 ? [.. certificates] : throw new InvalidInputException($"{path} holds no certificate in PEM");
        }
        catch (CryptographicException error)
        {
            throw new InvalidInputException($"{path} holds a damaged certificate: {error.Message}", error);
        }
    }

    private bool IsAuthority(X509Certificate2 certificate) =>
        Authorities.Any(authority => authority.RawDataMemory.Span.SequenceEqual(certificate.RawDataMemory.Span));

    // Akka hands TLS the certificate alone, and .NET sends with it only what it finds in this store. The store confers no trust.
    private void OfferIntermediates()
    {
        X509Certificate2[] offered = Array.FindAll(Intermediates, certificate => certificate.Subject != certificate.Issuer);
        if (offered.Length == 0)
        {
            return;
        }

        try
        {
            using var store = new X509Store(StoreName.CertificateAuthority, StoreLocation.CurrentUser, OpenFlags.ReadWrite);
            store.AddRange(new X509Certificate2Collection(offered));
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException)
        {
            ClusterLog.Warn($"the intermediates in --cert cannot be sent, so each other node must have them: {error.Message}");
        }
    }
}
