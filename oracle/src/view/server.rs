//! HTTP on the loopback address, for whoever has the token. It reads no file.

use std::collections::HashMap;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use lmno_space::Error;
use oxhttp::model::{Body, Method, Response, StatusCode, header};

/// The values after the `?` of a request.
pub type Query = HashMap<String, String>;

/// What is sent back.
pub struct Reply {
    pub media_type: &'static str,
    pub body: String,
}

/// A request that has passed the checks.
pub struct Request {
    pub path: String,
    pub query: Query,
    back: Sender<Option<Reply>>,
}

impl Request {
    /// `None` is "not found".
    pub fn reply(self, reply: Option<Reply>) {
        // The browser may have gone.
        let _ = self.back.send(reply);
    }
}

pub struct Server {
    /// The address of the page, with the token.
    pub url: String,
    requests: Receiver<Request>,
}

impl Server {
    /// Listens on this port, or on any that is free, until the process ends.
    pub fn start(port: Option<u16>) -> Result<Server, Error> {
        let refused = |error: &dyn std::fmt::Display| {
            let place = port.map_or(String::new(), |port| format!(" on port {port}"));
            Error::Input(format!("cannot serve the page{place}: {error}"))
        };
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| refused(&error))?;
        let token = format!("{:032x}", u128::from_le_bytes(secret));
        // The server does not tell which port it got, so a free one is found first.
        let probe = TcpListener::bind((Ipv4Addr::LOCALHOST, port.unwrap_or(0)));
        let address = probe.and_then(|probe| probe.local_addr());
        let address = address.map_err(|error| refused(&error))?;
        let (sender, requests) = channel();
        let url = format!("http://{address}/?token={token}");
        let gate = Gate {
            hosts: [address.to_string(), format!("localhost:{}", address.port())],
            token,
            sender,
        };
        let server = oxhttp::Server::new(move |request| gate.respond(request));
        let listening = server.bind(address).spawn();
        listening.map_err(|error| refused(&error))?;
        Ok(Server { url, requests })
    }

    /// The next request, if one comes within this time.
    pub fn next(&self, patience: Duration) -> Result<Option<Request>, Error> {
        match self.requests.recv_timeout(patience) {
            Err(RecvTimeoutError::Disconnected) => Err(Error::Internal("the server ended".into())),
            received => Ok(received.ok()),
        }
    }
}

/// What each connection's thread checks before it hands a request on.
struct Gate {
    /// Another name may be that of a site which has been pointed at this address.
    hosts: [String; 2],
    token: String,
    sender: Sender<Request>,
}

impl Gate {
    fn respond(&self, request: &oxhttp::model::Request<Body>) -> Response<Body> {
        let (status, Reply { media_type, body }) = match self.admit(request) {
            Ok(reply) => (StatusCode::OK, reply),
            Err((status, why)) => {
                let (media_type, body) = ("text/plain", format!("{why}\n"));
                (status, Reply { media_type, body })
            }
        };
        Response::builder()
            .status(status)
            .header(header::CONTENT_TYPE, format!("{media_type}; charset=utf-8"))
            .header(header::CACHE_CONTROL, "no-store")
            .header(header::REFERRER_POLICY, "no-referrer")
            .header(header::X_CONTENT_TYPE_OPTIONS, "nosniff")
            .header(header::X_FRAME_OPTIONS, "DENY")
            .body(body.into())
            .expect("these headers are valid")
    }

    fn admit(&self, request: &oxhttp::model::Request<Body>) -> Result<Reply, (StatusCode, &str)> {
        let host = request.headers().get(header::HOST);
        if !host.is_some_and(|host| self.hosts.iter().any(|own| own == host)) {
            return Err((
                StatusCode::FORBIDDEN,
                "this is not the host that was asked for",
            ));
        }
        let query = request.uri().query().unwrap_or_default().as_bytes();
        let query: Query = form_urlencoded::parse(query).into_owned().collect();
        if !query.get("token").is_some_and(|given| self.is_token(given)) {
            return Err((
                StatusCode::FORBIDDEN,
                "use the whole address that lmno view printed",
            ));
        }
        if request.method() != Method::GET {
            return Err((StatusCode::METHOD_NOT_ALLOWED, "only GET is served"));
        }
        let ((back, reply), path) = (channel(), request.uri().path().into());
        let _ = self.sender.send(Request { path, query, back });
        match reply.recv() {
            Ok(reply) => reply.ok_or((StatusCode::NOT_FOUND, "there is no such page")),
            Err(_) => Err((StatusCode::SERVICE_UNAVAILABLE, "lmno view has stopped")),
        }
    }

    /// Takes the same time wherever a guess goes wrong.
    fn is_token(&self, given: &str) -> bool {
        let pairs = given.bytes().zip(self.token.bytes());
        given.len() == self.token.len() && pairs.fold(0, |all, (a, b)| all | (a ^ b)) == 0
    }
}
