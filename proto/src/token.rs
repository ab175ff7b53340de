use std::fmt;

use subtle::ConstantTimeEq;

/// The secret shared by a cluster. It never appears in logs.
#[derive(Clone)]
pub struct Token(String);

impl Token {
    /// Trims the secret. `None` unless the rest is visible ASCII, as a header needs.
    pub fn new(secret: &str) -> Option<Self> {
        let secret = secret.trim();
        let fits = !secret.is_empty() && secret.bytes().all(|byte| byte.is_ascii_graphic());
        fits.then(|| Self(secret.to_string()))
    }

    /// The value of the `authorization` header.
    pub fn bearer(&self) -> String {
        format!("Bearer {}", self.0)
    }

    /// Compares in a time that does not depend on where the two differ.
    pub fn matches(&self, secret: &[u8]) -> bool {
        self.0.as_bytes().ct_eq(secret).into()
    }

    /// Whether an `authorization` header carries this token.
    pub fn authorises(&self, header: &[u8]) -> bool {
        header.strip_prefix(b"Bearer ").is_some_and(|secret| self.matches(secret))
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(..)")
    }
}
