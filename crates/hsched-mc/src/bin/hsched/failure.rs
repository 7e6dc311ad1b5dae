//! Errors as messages and exit codes.

use std::io;
use std::process::ExitCode;

use hsched_core::Error;
use hsched_core::formats::ReadError;
use hsched_mc::batch::FolderError;

use crate::output;

/// An error in the flags or the input, which ends with exit code 2.
pub fn bad_input(message: impl Into<String>) -> anyhow::Error {
    Error::Invalid(message.into()).into()
}

pub fn report(error: anyhow::Error) -> ExitCode {
    // The reader of a pipe has all that it wants.
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    output::tell("error", &format!("{error:#}"));
    let is_bad_input = match error.downcast_ref::<Error>() {
        Some(error) => !matches!(error, Error::Infeasible(_)),
        None => {
            error.is::<ReadError>() || matches!(error.downcast_ref(), Some(FolderError::Refused(_)))
        }
    };
    ExitCode::from(if is_bad_input { 2 } else { 1 })
}
