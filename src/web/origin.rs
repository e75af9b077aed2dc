//! The address of a page, as a browser writes it in the Origin header.

use std::str::FromStr;

use axum::http::uri::Authority;

#[derive(Clone, Debug, PartialEq)]
pub struct Origin {
    pub(super) text: String,
    pub(super) host: String,
}

impl FromStr for Origin {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const CURE: &str = "give the scheme and the host that the browser shows, with its port if \
                            it has one, and no path, like https://bench.example";
        let text = text.to_lowercase();
        let (scheme, rest) = text.split_once("://").ok_or(CURE)?;
        let usual_port = match scheme {
            "http" => 80,
            "https" => 443,
            _ => return Err(CURE),
        };
        let rest = rest.strip_suffix('/').unwrap_or(rest);
        let authority: Authority = rest.parse().or(Err(CURE))?;
        let host = authority.host();
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-._[]:".contains(c);
        if host.is_empty() || !rest.chars().all(is_plain) {
            return Err(CURE);
        }
        let port = if rest == host { usual_port } else { authority.port_u16().ok_or(CURE)? };
        let port = if port == usual_port { String::new() } else { format!(":{port}") };
        Ok(Self { text: format!("{scheme}://{host}{port}"), host: host.into() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_origin_is_written_as_a_browser_does_or_is_refused() {
        let read = |text: &str| text.parse::<Origin>().ok().map(|origin| origin.text);
        assert_eq!(read("HTTPS://Bench.example:443/").unwrap(), "https://bench.example");
        assert_eq!(read("http://[::1]:443").unwrap(), "http://[::1]:443");
        for wrong in
            "* null a ftp://a http:// http://*.a http://a/b http://u@a http://a:99999".split(' ')
        {
            assert_eq!(read(wrong), None, "{wrong}");
        }
    }
}
