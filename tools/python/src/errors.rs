//! The library's errors as Python's exceptions, with its options spelled as keywords.

use std::io;

use mce_cliques::{Error, ErrorKind, Setting, SettingValue};
use pyo3::PyErr;
use pyo3::exceptions::{PyFileExistsError, PyMemoryError, PyOverflowError, PyRuntimeError, PyValueError};

pyo3::import_exception!(mce_cliques._stopped, Stopped);

/// Why a job gave no answer. Unlike an exception, it can be read without the GIL.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{}", .0.worded(keyword))]
    Library(#[from] Error),
    #[error("the time limit passed before the answer was known")]
    Stopped,
    #[error("{0}")]
    Value(String),
    #[error("cannot start a thread: {0}")]
    NoThread(io::Error),
    #[error("an iterator that has started cannot go on after a fork")]
    Forked,
    #[error("mce has failed because of a bug of its own; please report it")]
    Panic,
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Library(error) => exception(error),
            Failure::Stopped => Stopped::new_err(failure.to_string()),
            Failure::Value(message) => PyValueError::new_err(message),
            other => PyRuntimeError::new_err(other.to_string()),
        }
    }
}

pub fn exception(error: Error) -> PyErr {
    let message = error.worded(keyword);
    match error.kind() {
        ErrorKind::Io(kind) => io::Error::new(kind, message).into(),
        ErrorKind::Input | ErrorKind::Usage | ErrorKind::Damaged => PyValueError::new_err(message),
        ErrorKind::Memory => PyMemoryError::new_err(message),
        ErrorKind::Conflict => PyFileExistsError::new_err(message),
        ErrorKind::Overflow => PyOverflowError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// What the user would type, ready to paste into a call.
pub fn keyword(setting: Setting, value: &SettingValue) -> String {
    use Setting::*;
    let name = if setting == Output { "dir".to_owned() } else { setting.name() };
    let is_number = matches!(setting, MinWeight | MaxWeight | Threads | MinSize | MaxSize | Limit);
    match value {
        _ if matches!(setting, Count | Top | Maximum) => format!("`{name}()`"),
        SettingValue::Switch(is_on) => format!("{name}={}", if *is_on { "True" } else { "False" }),
        SettingValue::Text(text) if is_number => format!("{name}={text}"),
        // A JSON string is a Python one too.
        SettingValue::Text(text) => format!("{name}={}", serde_json::Value::from(text.as_str())),
        _ => format!("`{name}`"),
    }
}
