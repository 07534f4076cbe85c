//! Finds the one graph among the files of an archive, or the sheets of a workbook.

use std::io::{self, Read};

use super::companions::{Companion, uncompressed};
use super::last_resort::{self, LastResort};
use super::side_files::{is_side_file, is_system_file};
use crate::error::{Error, ErrorKind, Result, Setting, message};
use crate::input::bytes::side_file;
use crate::input::job::ReadJob;

/// How many names a message lists.
const NAMES_SHOWN: usize = 12;

/// Reads what a container holds. It is handed down, since that may be another container.
pub type ReadStream = fn(ReadJob<'_>, &mut dyn Read, Purpose) -> Result<Verdict>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Read,
    /// Only find out whether this is a graph.
    Identify,
}

pub enum Verdict {
    Graph,
    /// An archive passes over such a file. On its own, it is refused with this error.
    NotAGraph(Error),
}

/// Reads the first graph as it goes by, since a stream cannot be rewound, and only names any others.
pub struct Choice<'a> {
    job: &'a ReadJob<'a>,
    wrapping: &'static str,
    read: ReadStream,
    graphs: MemberNames,
    others: MemberNames,
    /// How reading the first graph went.
    outcome: Option<Result<()>>,
    /// Why the first file that could have been the graph is not one.
    rejection: Option<Error>,
    last_resort: LastResort<'a>,
    /// The edges whose vertices a companion has brought, if any has.
    awaited: MemberNames,
}

impl<'a> Choice<'a> {
    pub fn new(job: &'a ReadJob<'a>, wrapping: &'static str, read: ReadStream) -> Self {
        Self {
            job,
            wrapping,
            read,
            graphs: MemberNames::default(),
            others: MemberNames::default(),
            outcome: None,
            rejection: None,
            last_resort: LastResort::new(job),
            awaited: MemberNames::default(),
        }
    }

    pub fn offer(&mut self, name: &str, source: &mut dyn Read) -> Result<()> {
        if self.considers(name) { self.examine(name, source) } else { Ok(()) }
    }

    pub fn considers(&mut self, name: &str) -> bool {
        if is_system_file(name) {
            return false;
        }
        let considered = match &self.job.options.member {
            _ if self.companion(name).is_some() => true,
            Some(wanted) => is_member(name, wanted),
            None => !is_side_file(uncompressed(name)),
        };
        if !considered {
            self.others.push(name);
        }
        considered
    }

    fn companion(&self, name: &str) -> Option<Companion> {
        let wanted = self.job.options.member.as_deref();
        Companion::named(name)
            .filter(|found| wanted.is_none_or(|wanted| is_member(&found.edges, uncompressed(wanted))))
    }

    fn job_of(&self, name: &str) -> ReadJob<'a> {
        let mut job = self.job.clone();
        job.name.push(name.trim_start_matches("./").trim_start_matches('/'));
        job.wrappings.push(self.wrapping);
        job
    }

    pub fn examine(&mut self, name: &str, source: &mut dyn Read) -> Result<()> {
        if let Some(companion) = self.companion(name) {
            match side_file::unwrap(self.job_of(name), source, |text| companion.read(text))? {
                true => self.awaited.push(&companion.edges),
                false => self.others.push(name),
            }
            return Ok(());
        }
        match self.outcome {
            _ if self.job.options.member.is_some() || !last_resort::is_named(name) => self.read(name, source),
            Some(Ok(())) => self.last_resort.push(self.job, name, &mut io::empty()),
            _ => self.last_resort.push(self.job, name, source),
        }
    }

    fn read(&mut self, name: &str, source: &mut dyn Read) -> Result<()> {
        let purpose = if self.outcome.is_none() { Purpose::Read } else { Purpose::Identify };
        match (self.read)(self.job_of(name), source, purpose) {
            Ok(Verdict::NotAGraph(reason)) => {
                self.others.push(name);
                self.rejection.get_or_insert(reason);
            }
            Err(error) if error.kind() != ErrorKind::Input => return Err(error),
            outcome => {
                self.graphs.push(name);
                self.outcome.get_or_insert(outcome.map(drop));
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        let last_resort = std::mem::replace(&mut self.last_resort, LastResort::new(self.job));
        match self.outcome {
            Some(Ok(())) => last_resort.names().for_each(|name| self.others.push(name)),
            _ => last_resort.for_each(self.job, |name, source| self.read(name, source))?,
        }
        let Self { job, graphs, others, awaited, .. } = self;
        let is_stray = |edges: &String| graphs.first.iter().any(|graph| uncompressed(graph) != edges);
        match (self.outcome, self.rejection, &job.options.member) {
            (Some(_), ..) if graphs.count > 1 => Err(job.fault(message![
                "holds several graphs ({graphs}); pick one with ",
                Setting::Member.to("NAME")
            ])),
            (Some(Ok(())), ..) if awaited.first.iter().any(is_stray) => Err(job.fault(message![
                "holds the vertices of {awaited} and the edges of another graph; pick those with ",
                Setting::Member.to(&graphs)
            ])),
            (Some(outcome), ..) => outcome.inspect(|()| {
                if others.count > 0 {
                    job.runtime.note(format_args!("{}: passed over {others}", job.name.display()));
                }
            }),
            (None, Some(rejection), member) if others.count == 1 || member.is_some() => Err(rejection),
            _ if others.count == 0 => Err(job.fault("the archive holds no files; download it again")),
            (None, _, Some(wanted)) => {
                Err(job.fault(message!["has no \"{wanted}\" for ", Setting::Member, ", only {others}"]))
            }
            (None, ..) => Err(job
                .fault(message!["found no graph among {others}; name it with ", Setting::Member.to("NAME")])),
        }
    }
}

#[derive(Default)]
struct MemberNames {
    first: Vec<String>,
    count: usize,
}

impl MemberNames {
    fn push(&mut self, name: &str) {
        self.count += 1;
        if self.count <= NAMES_SHOWN {
            self.first.push(name.to_owned());
        }
    }
}

impl std::fmt::Display for MemberNames {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.first.join(", "))?;
        match self.count - self.first.len() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

fn is_member(path: &str, wanted: &str) -> bool {
    std::path::Path::new(path).ends_with(wanted.trim_start_matches("./"))
}
