//! Standard output and standard error. A reader that has gone away is no error.

use std::io::{ErrorKind, IsTerminal, Write};

use anyhow::Result;

const PROGRESS_WIDTH: usize = 72;

pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    progress("");
    let mut out = std::io::stdout();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn report(kind: &str, message: impl std::fmt::Display) {
    progress("");
    _ = writeln!(std::io::stderr(), "{kind}: {message:#}");
}

pub fn is_interactive() -> bool {
    std::io::stderr().is_terminal()
}

/// Overwrites the line of progress, which only a terminal shows.
pub fn progress(line: &str) {
    if is_interactive() {
        _ = write!(std::io::stderr(), "\r{line:PROGRESS_WIDTH$}\r");
    }
}
