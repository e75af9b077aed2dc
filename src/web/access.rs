//! Who may command the bench. Anyone who can reach it may read.

use std::net::{IpAddr, SocketAddr};

use axum::http::header::{AUTHORIZATION, CONTENT_TYPE, HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode};
use subtle::ConstantTimeEq;

use super::origin::Origin;
use super::reply::Refusal;

const FOREIGN: &str = "a page from another origin may not send commands";

#[derive(Clone)]
pub struct Access {
    on_loopback: bool,
    token: Option<String>,
    /// The names that this machine may be called by, in lower case.
    names: Vec<String>,
    /// Where a proxy serves the panel.
    proxies: Vec<Origin>,
}

impl Access {
    pub fn new(
        listen: SocketAddr,
        token: Option<String>,
        other_names: &[String],
        proxies: &[Origin],
    ) -> Self {
        let own = rustix::system::uname().nodename().to_string_lossy().into_owned();
        let names = ["localhost".into(), format!("{own}.local"), own]
            .into_iter()
            .chain(other_names.iter().cloned());
        Self {
            on_loopback: listen.ip().is_loopback(),
            token,
            names: names.map(|name| name.to_lowercase()).collect(),
            proxies: proxies.into(),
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
        let (host, origin) = (header(HOST.as_str()).unwrap_or_default(), header(ORIGIN.as_str()));
        self.judge_page(host, origin, local).or_else(|why| forbidden(&why))?;
        if header("sec-fetch-site").is_some_and(|site| site != "same-origin") {
            return forbidden(FOREIGN);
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

    /// A page elsewhere can point its own name at this machine, but cannot make the browser lie
    /// about that name, in either header.
    fn judge_page(&self, host: &str, origin: Option<&str>, local: IpAddr) -> Result<(), String> {
        let page = origin.and_then(|origin| origin.parse::<Origin>().ok());
        let is_proxied = self.proxies.iter().any(|proxy| match origin {
            Some(_) => page.as_ref() == Some(proxy),
            None => {
                host.parse().is_ok_and(|to: Authority| to.host().eq_ignore_ascii_case(&proxy.host))
            }
        });
        let is_own_page = |origin: &str| {
            origin.split_once("://").is_some_and(|(_, from)| from.eq_ignore_ascii_case(host))
        };
        let why = if is_proxied {
            return Ok(());
        } else if !self.is_own(host, local) {
            "the Host header does not name this machine; use its address, or start it with --allow-host NAME"
        } else if origin.is_none_or(is_own_page) {
            return Ok(());
        } else {
            FOREIGN
        };
        Err(page.map_or(why.into(), |Origin { text, .. }| {
            format!("{why}. If that page is your own proxy, start the daemon with --allow-origin {text:.300}")
        }))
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
            &["https://proxy.example:8443".parse().unwrap()],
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
    fn only_the_very_origin_of_the_proxy_is_allowed_whichever_host_it_passes_on() {
        let proxy = ("origin", "https://proxy.example:8443");
        for host in ["127.0.0.1:9714", "upstream", "proxy.example", "proxy.example:8443"] {
            let with = |more: &[_]| status(Some("secret"), &[&[("host", host)], more].concat());
            assert_eq!(with(&[BEARER, proxy]), 200, "{host}");
            assert_eq!(with(&[proxy]), 401, "{host}");
            assert_eq!(with(&[BEARER, proxy, ("sec-fetch-site", "cross-site")]), 403, "{host}");
            assert_eq!(with(&[BEARER]), if host == "upstream" { 403 } else { 200 }, "{host}");
            for other in [
                "http://proxy.example:8443",
                "https://proxy.example",
                "https://proxy.example.net:8443",
                "http://upstream",
                "null",
            ] {
                assert_eq!(with(&[BEARER, ("origin", other)]), 403, "{host} {other}");
            }
        }
        assert_eq!(status(None, &[proxy]), 403);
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
