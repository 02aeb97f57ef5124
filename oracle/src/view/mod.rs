//! The live page of `lmno view`.

mod server;
mod session;

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use lmno_budget::INTERRUPTED;
use lmno_space::Error;

pub(crate) use self::server::Server;
pub(crate) use self::session::Session;

/// How soon Ctrl-C is noticed.
const LOOK_EVERY: Duration = Duration::from_millis(100);

/// Answers requests one at a time, until Ctrl-C.
pub(crate) fn serve(server: &Server, session: &mut Session) -> Result<(), Error> {
    while !INTERRUPTED.load(Relaxed) {
        if let Some(request) = server.next(LOOK_EVERY)? {
            let reply = session.answer(&request.path, &request.query);
            request.reply(reply);
        }
    }
    Ok(())
}
