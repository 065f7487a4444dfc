using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Remote.Transport.DotNetty;
using Jscd.Actors.Scenarios;
using Jscd.Core;

namespace Jscd.Actors.Clusters;

/// <summary>
/// A node's certificate, and the authorities whose certificates it accepts. The system's own authorities count for nothing.
/// </summary>
internal sealed record NodeIdentity(X509Certificate2 Certificate, X509Certificate2Collection Authorities)
{
    public static NodeIdentity? Of(Scenario scenario)
    {
        string[] paths = [scenario.Get(Keys.Certificate), scenario.Get(Keys.PrivateKey), scenario.Get(Keys.Authority)];
        if (paths.Contains(Keys.NoFile))
        {
            return paths.All(path => path == Keys.NoFile)
                ? null
                : throw new InvalidInputException("mutual TLS needs all of --cert, --key and --ca");
        }

        try
        {
            using var loaded = X509Certificate2.CreateFromPem(InputFile.ReadText(paths[0]), InputFile.ReadText(paths[1]));
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPem(InputFile.ReadText(paths[2]));

            // Windows cannot use a key for TLS as it comes from PEM.
            var identity = new NodeIdentity(
                X509CertificateLoader.LoadPkcs12(loaded.Export(X509ContentType.Pkcs12), password: null),
                authorities
            );
            return identity.Trusts(identity.Certificate)
                ? identity
                : throw new InvalidInputException($"{paths[0]} is out of date, or was not issued by an authority in {paths[2]}");
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InvalidInputException(
                $"{paths[0]} and {paths[1]} are not a certificate and its unencrypted key, in PEM: {error.Message}",
                error
            );
        }
    }

    public DotNettySslSetup ToSetup() =>
        new(Certificate, suppressValidation: false, requireMutualAuthentication: true, (peer, _, _, _, _) =>
            peer is not null && Trusts(peer)
        );

    private bool Trusts(X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(Authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate);
    }
}
