//! Tokens, certificates, and the rule for which addresses need them.

use std::net::TcpListener;
use std::path::Path;

use isleforge_common::{InputError, Text};
use isleforge_proto::Token;
use tonic::transport::{Certificate, ClientTlsConfig, Identity, ServerTlsConfig};

use crate::args::{Guard, Secret, Tls};

/// A token is never a flag's value, where other users of the machine could read it.
pub const TOKEN_VARIABLE: &str = "ISLEFORGE_TOKEN";

impl Secret {
    pub fn token(&self) -> Result<Option<Token>, InputError> {
        let text = match (&self.token_file, std::env::var_os(TOKEN_VARIABLE)) {
            (Some(path), _) => Text::read(path)?,
            (None, Some(value)) => Text::new(TOKEN_VARIABLE, &value.to_string_lossy()),
            (None, None) => return Ok(None),
        };
        let cause = "a token must be one word of visible ASCII, and not empty";
        Token::new(text.as_str()).map(Some).ok_or_else(|| text.error(cause))
    }
}

impl Guard {
    /// Binds the address given by `flag`, unless that would open it to the network unguarded.
    pub fn bind(&self, flag: &str, address: &str) -> Result<TcpListener, InputError> {
        let refuse = |cause: String| InputError::key(flag, cause);
        let failed = |error| refuse(format!("cannot listen on `{address}`: {error}"));
        let resolved: Vec<_> =
            std::net::ToSocketAddrs::to_socket_addrs(address).map_err(failed)?.collect();
        let local = resolved.iter().all(|address| address.ip().is_loopback());
        if !local && !self.insecure && self.secret.token()?.is_none() {
            return Err(refuse(format!(
                "{address} is open to the network, so it needs a token \
                 (--token-file or {TOKEN_VARIABLE}) or --insecure"
            )));
        }
        let listener = TcpListener::bind(&resolved[..]).map_err(failed)?;
        listener.set_nonblocking(true).map_err(failed)?;
        Ok(listener)
    }
}

impl Tls {
    /// With an authority, every client must show a certificate from it.
    pub fn server(&self) -> Result<Option<ServerTlsConfig>, InputError> {
        match (self.identity()?, self.authority()?) {
            (None, None) => Ok(None),
            (None, Some(_)) => Err(InputError::key("--tls-ca", "needs --tls-cert and --tls-key")),
            (Some(identity), authority) => {
                let config = ServerTlsConfig::new().identity(identity);
                Ok(Some(authority.into_iter().fold(config, ServerTlsConfig::client_ca_root)))
            }
        }
    }

    pub fn client(&self) -> Result<Option<ClientTlsConfig>, InputError> {
        match (self.authority()?, self.identity()?) {
            (None, None) => Ok(None),
            (None, Some(_)) => Err(InputError::key("--tls-cert", "needs --tls-ca")),
            (Some(authority), identity) => {
                let config = ClientTlsConfig::new().ca_certificate(authority);
                Ok(Some(identity.into_iter().fold(config, ClientTlsConfig::identity)))
            }
        }
    }

    fn identity(&self) -> Result<Option<Identity>, InputError> {
        let Some((cert, key)) = self.tls_cert.as_ref().zip(self.tls_key.as_ref()) else {
            return Ok(None);
        };
        Ok(Some(Identity::from_pem(pem(cert, "CERTIFICATE")?, pem(key, "PRIVATE KEY")?)))
    }

    fn authority(&self) -> Result<Option<Certificate>, InputError> {
        self.tls_ca
            .as_ref()
            .map(|path| pem(path, "CERTIFICATE").map(Certificate::from_pem))
            .transpose()
    }
}

fn pem(path: &Path, label: &str) -> Result<String, InputError> {
    let text = Text::read(path)?;
    match text.as_str().contains(&format!("{label}-----")) {
        true => Ok(text.as_str().to_string()),
        false => Err(text.error(format!("holds no {} in PEM form", label.to_lowercase()))),
    }
}
