//! Who may see the dashboard.

use std::net::IpAddr;

use axum::http::header::{AUTHORIZATION, HOST, WWW_AUTHENTICATE};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use isleforge_proto::Token;

pub enum Access {
    /// Whoever has the token, under any host name.
    Token(Token),
    /// Whoever can reach the socket, which is bound to this address. A name that is not loopback
    /// is refused, since another site could point its own name here and read the answers.
    Open(IpAddr),
}

impl Access {
    /// The answer to a request that may not come in.
    pub fn refusal(&self, headers: &HeaderMap) -> Option<Response> {
        let header = |name| headers.get(name).map_or(&[][..], |value| value.as_bytes());
        match self {
            Access::Token(token) => (!carries(header(AUTHORIZATION), token)).then(|| {
                let advice = "This dashboard needs the token. In a browser, give it as the \
                              password, with any user name.\n";
                let challenge = [(WWW_AUTHENTICATE, "Basic realm=\"Isleforge\"")];
                (StatusCode::UNAUTHORIZED, challenge, advice).into_response()
            }),
            Access::Open(bound) => (!names(header(HOST), *bound)).then(|| {
                let advice = "Without a token, this dashboard answers only to localhost and to \
                              its own IP address.\n";
                (StatusCode::FORBIDDEN, advice).into_response()
            }),
        }
    }
}

/// As a bearer token, or as the password that a browser asks for.
fn carries(authorization: &[u8], token: &Token) -> bool {
    let pair = authorization.strip_prefix(b"Basic ").and_then(|pair| STANDARD.decode(pair).ok());
    match pair {
        Some(pair) => pair.splitn(2, |&byte| byte == b':').nth(1).is_some_and(|p| token.matches(p)),
        None => token.authorises(authorization),
    }
}

/// The port is not compared, so that tunnels and published container ports work.
fn names(host: &[u8], bound: IpAddr) -> bool {
    let Ok(authority) = Authority::try_from(host) else { return false };
    match authority.host().trim_matches(['[', ']']).parse::<IpAddr>() {
        _ if host.contains(&b'@') => false,
        Ok(address) => address.is_loopback() || address == bound || bound.is_unspecified(),
        Err(_) => authority.host().eq_ignore_ascii_case("localhost"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_that_no_other_site_can_own_are_accepted() {
        let accepts = |bound: &str, host: &str| names(host.as_bytes(), bound.parse().unwrap());
        for host in ["localhost", "LocalHost:80", "127.0.0.1:7412", "[::1]:7412"] {
            assert!(accepts("127.0.0.1", host), "{host}");
        }
        for host in ["", "localhost.test", "127.0.0.1.test", "a.test@localhost", "192.0.2.1"] {
            assert!(!accepts("127.0.0.1", host), "{host}");
        }
        assert!(accepts("192.0.2.1", "192.0.2.1:7412") && !accepts("192.0.2.1", "192.0.2.2"));
        assert!(accepts("0.0.0.0", "192.0.2.2") && !accepts("0.0.0.0", "a.test"));
    }

    #[test]
    fn a_password_may_hold_colons() {
        let token = Token::new("a:b").unwrap();
        let basic = |pair: &str| format!("Basic {}", STANDARD.encode(pair));
        assert!(carries(basic("anyone:a:b").as_bytes(), &token));
        assert!(!carries(basic("a:b").as_bytes(), &token));
    }
}
