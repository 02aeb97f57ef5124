//! `lmno view`.

use clap::Args;

use super::common::{Common, Input};
use super::{Answer, complain};
use crate::view::{Server, Session, serve};
use crate::{Error, Format};

/// Serve a page on which to step through a program, and print its address
#[derive(Args)]
#[command(after_help = "Example:\n  lmno view examples/philosophers.lmn")]
pub(super) struct View {
    #[command(flatten)]
    input: Input,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

impl View {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        if common.format() != Format::Text || common.output.is_some() {
            return Err(Error::Input(
                "view serves its page; `lmno states -o FILE.html` writes one to a file".into(),
            ));
        }
        let load = || self.input.program(common);
        // Standard input and pipes can be read only once.
        let file = self.input.file.clone().filter(|file| file.is_file());
        let mut session = Session::new(&load, file)?;
        let server = Server::start(self.port)?;
        common.write(&format!("{}\n", server.url))?;
        complain("Open that address in a browser. Ctrl-C ends the server.");
        serve(&server, &mut session).map(|()| Answer::Yes)
    }
}
