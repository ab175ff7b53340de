//! `view`, and the dashboard and report of a run.

use std::net::{Ipv4Addr, Ipv6Addr, TcpListener};
use std::process::ExitCode;

use isleforge_common::InputError;
use isleforge_common::erased::Kind;
use isleforge_coordinator::{Error, Reader, write_file};
use isleforge_proto::Token;
use isleforge_web::Dashboard;
use tokio::sync::oneshot;
use tracing::{info, warn};

use crate::args::{self, Guard};
use crate::console::say;
use crate::host::{self, Host};

const USUAL_ADDRESS: &str = "127.0.0.1:7412";
const ANY_FREE_PORT: &str = "127.0.0.1:0";

/// An address that is bound but not yet served, so that a bad one is found before a run begins.
pub struct Venue {
    listener: TcpListener,
    token: Option<Token>,
    url: String,
}

impl Venue {
    pub fn bind(address: &str, guard: &Guard) -> Result<Self, InputError> {
        let (token, listener) = (guard.secret.token()?, guard.bind("--http", address)?);
        let mut bound =
            listener.local_addr().map_err(|error| InputError::key("--http", error.to_string()))?;
        if !bound.ip().is_loopback() {
            warn!("the dashboard is plain HTTP: anyone on the path can read it, and any token");
        }
        // A browser cannot open the address that stands for all of them.
        if bound.ip() == Ipv4Addr::UNSPECIFIED {
            bound.set_ip(Ipv4Addr::LOCALHOST.into());
        } else if bound.ip().is_unspecified() {
            bound.set_ip(Ipv6Addr::LOCALHOST.into());
        }
        Ok(Self { listener, token, url: format!("http://{bound}/") })
    }

    fn invitation(&self) -> String {
        let way_in = " (give the token as the password, with any user name)";
        format!("{}{}", self.url, if self.token.is_some() { way_in } else { "" })
    }

    /// Serves the host's run for as long as the host lasts.
    pub fn open(self, host: &Host, reader: Reader) {
        info!("dashboard on {}", self.invitation());
        let dashboard = Dashboard::new(reader, self.token).live(host.fleet.door().board().clone());
        host.runtime.spawn(async move {
            if let Err(error) = dashboard.serve(self.listener).await {
                warn!("the dashboard has stopped: {error}");
            }
        });
    }
}

pub fn view(kinds: &[Kind], args: args::View) -> anyhow::Result<ExitCode> {
    let reader = Reader::open(&args.dir, kinds)?;
    // A damaged export is refused here, by file and line, and not left for the page to find.
    reader.levels().and(reader.summary())?;
    let bind = |address| Venue::bind(address, &args.guard);
    let venue = match &args.http {
        Some(address) => bind(address)?,
        None => bind(USUAL_ADDRESS).or_else(|_| bind(ANY_FREE_PORT))?,
    };
    let (runtime, (stop, stopped)) = (host::runtime()?, oneshot::channel::<()>());
    host::on_signal(&runtime, move || drop(stop))?;
    say(format_args!("Dashboard on {}", venue.invitation()));
    let served = runtime.block_on(async {
        tokio::select! {
            served = Dashboard::new(reader, venue.token).serve(venue.listener) => served,
            _ = stopped => Ok(()),
        }
    });
    runtime.shutdown_background();
    Ok(served.map(|()| ExitCode::SUCCESS)?)
}

pub fn write_report(reader: &Reader) -> Result<(), Error> {
    write_file(&reader.folder().join("report.html"), isleforge_web::report(reader)?.as_bytes())
}
