//! Addresses as users give them.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};

use pcep_capture::PCEP_PORT;
use pcep_io::Error;

/// Where everything listens and connects unless told otherwise.
pub const DEFAULT: &str = "127.0.0.1:4189";

/// Parses `ADDR:PORT`, or `ADDR` for PCEP's own port. The only host name is `localhost`.
pub fn parse(text: &str) -> Result<SocketAddr, &'static str> {
    let text = match text.strip_prefix("localhost") {
        Some(port) if port.is_empty() || port.starts_with(':') => format!("127.0.0.1{port}"),
        _ => text.to_owned(),
    };
    let bare = || text.parse().map(|ip| SocketAddr::new(ip, PCEP_PORT));
    let mut address: SocketAddr = (text.parse().or_else(|_| bare()))
        .map_err(|_| "expected an IP address and a port, such as 127.0.0.1:4189 or [::1]:4189")?;
    address.set_ip(address.ip().to_canonical());
    Ok(address)
}

/// The address from which to reach these PCEs: the one that is wanted, or else the system's choice.
pub fn source(wanted: Option<IpAddr>, pces: &[SocketAddr]) -> Result<IpAddr, Error> {
    for (at, pce) in pces.iter().enumerate() {
        if pce.ip().is_unspecified() || pce.port() == 0 {
            return Err(Error::new(format!("cannot connect to {pce}"))
                .help("give the PCE's own address and port"));
        }
        if pces[..at].iter().any(|other| other.ip() == pce.ip()) {
            return Err(Error::new(format!("two PCEs are at {}", pce.ip()))
                .help("a peer is known by its address, so each needs its own"));
        }
    }
    let source = match (wanted.filter(|it| !it.is_unspecified()), pces.first()) {
        (Some(source), _) => UdpSocket::bind((source, 0))
            .map(|_| source)
            .map_err(|error| {
                Error::io("connect from", source, &error).help("use an address of this host")
            })?,
        (None, Some(&pce)) => routed(pce).map_err(|error| Error::io("reach", pce, &error))?,
        (None, None) => Ipv4Addr::LOCALHOST.into(),
    };
    match pces.iter().find(|pce| pce.is_ipv4() != source.is_ipv4()) {
        Some(pce) => Err(Error::new(format!(
            "cannot connect from {source} to {pce}, which is of another address family"
        ))),
        None => Ok(source),
    }
}

/// Connecting a UDP socket looks up the route and sends nothing.
fn routed(to: SocketAddr) -> std::io::Result<IpAddr> {
    let any: IpAddr = match to {
        SocketAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
        SocketAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
    };
    let socket = UdpSocket::bind((any, 0))?;
    socket.connect(to)?;
    Ok(socket.local_addr()?.ip())
}

/// What went wrong with a socket, without the system's number for it.
pub fn cause(error: &std::io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or("").to_owned()
}
