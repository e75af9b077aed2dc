//! Who may command the bench. Anyone who can reach it may read.

use std::net::{IpAddr, SocketAddr};

use axum::http::header::{AUTHORIZATION, CONTENT_TYPE, HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode};
use subtle::ConstantTimeEq;

use super::api::Refusal;

#[derive(Clone)]
pub struct Access {
    on_loopback: bool,
    token: Option<String>,
    /// The names that this machine may be called by, in lower case.
    names: Vec<String>,
}

impl Access {
    pub fn new(listen: SocketAddr, token: Option<String>, other_names: &[String]) -> Self {
        let own = rustix::system::uname().nodename().to_string_lossy().into_owned();
        let names = ["localhost".into(), format!("{own}.local"), own]
            .into_iter()
            .chain(other_names.iter().cloned());
        Self {
            on_loopback: listen.ip().is_loopback(),
            token,
            names: names.map(|name| name.to_lowercase()).collect(),
        }
    }

    pub fn commands(&self) -> &'static str {
        match (&self.token, self.on_loopback) {
            (Some(_), _) => "token",
            (None, true) => "open",
            (None, false) => "off",
        }
    }

    /// `local` is the address that the request came in by.
    pub(super) fn admit(&self, headers: &HeaderMap, local: IpAddr) -> Result<(), Refusal> {
        let header = |name: &str| headers.get(name).map(|value| value.to_str().unwrap_or_default());
        let forbidden = |why: &str| Err(Refusal(StatusCode::FORBIDDEN, why.into()));
        // A page elsewhere can point its own name at this machine, but cannot make the browser lie about it.
        let Some(host) = header(HOST.as_str()).filter(|host| self.is_own(host, local)) else {
            return forbidden(
                "the Host header does not name this machine; use its address, or start it with --allow-host NAME",
            );
        };
        let is_own_page = |origin: &str| {
            origin.split_once("://").is_some_and(|(_, from)| from.eq_ignore_ascii_case(host))
        };
        if !header(ORIGIN.as_str()).is_none_or(is_own_page)
            || header("sec-fetch-site").is_some_and(|site| site != "same-origin")
        {
            return forbidden("a page from another origin may not send commands");
        }
        let offered = header(AUTHORIZATION.as_str())
            .and_then(|value| value.strip_prefix("Bearer "))
            .unwrap_or_default();
        match &self.token {
            None if !self.on_loopback => {
                return forbidden(
                    "commands are off on this address; start the daemon with --token-file",
                );
            }
            Some(token) if !bool::from(token.as_bytes().ct_eq(offered.as_bytes())) => {
                return Err(Refusal(
                    StatusCode::UNAUTHORIZED,
                    "commands need the daemon's token, as `Authorization: Bearer TOKEN`".into(),
                ));
            }
            _ => {}
        }
        // No form can send this type, and no script from elsewhere without asking first.
        if !header(CONTENT_TYPE.as_str())
            .is_some_and(|kind| kind.to_lowercase().starts_with("application/json"))
        {
            return Err(Refusal(
                StatusCode::UNSUPPORTED_MEDIA_TYPE,
                "send `Content-Type: application/json`".into(),
            ));
        }
        Ok(())
    }

    fn is_own(&self, host: &str, local: IpAddr) -> bool {
        let Ok(authority) = host.parse::<Authority>() else { return false };
        let name = authority.host().trim_matches(['[', ']']).to_lowercase();
        self.names.contains(&name)
            || name.parse().is_ok_and(|address: IpAddr| {
                address.is_loopback() || address == local.to_canonical()
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A daemon on a network is judged here, since tests may listen on loopback only.
    fn status(token: Option<&str>, headers: &[(&'static str, &str)]) -> u16 {
        let access = Access::new(
            "0.0.0.0:9714".parse().unwrap(),
            token.map(String::from),
            &["Bench.example".into()],
        );
        let mut map = HeaderMap::new();
        for (name, value) in
            [("host", "192.0.2.7:9714"), ("content-type", "application/json")].iter().chain(headers)
        {
            map.insert(*name, value.parse().unwrap());
        }
        access
            .admit(&map, "192.0.2.7".parse().unwrap())
            .map_or_else(|refusal| refusal.0.as_u16(), |()| 200)
    }

    const BEARER: (&str, &str) = ("authorization", "Bearer secret");

    #[test]
    fn off_loopback_commands_need_the_token_and_are_off_without_one() {
        assert_eq!(status(None, &[]), 403);
        assert_eq!(status(None, &[("authorization", "Bearer ")]), 403);
        assert_eq!(status(Some("secret"), &[]), 401);
        assert_eq!(status(Some("secret"), &[("authorization", "Bearer secre")]), 401);
        assert_eq!(status(Some("secret"), &[BEARER]), 200);
    }

    #[test]
    fn the_host_is_its_own_address_or_an_allowed_name() {
        for (host, expected) in [
            ("bench.EXAMPLE:80", 200),
            ("[::1]:9714", 200),
            ("192.0.2.8", 403),
            ("localhost.example", 403),
            ("", 403),
        ] {
            assert_eq!(status(Some("secret"), &[BEARER, ("host", host)]), expected, "{host}");
        }
    }
}
