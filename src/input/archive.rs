//! zip and tar: finds the one graph among READMEs, side tables and system litter.

use std::io::{self, Read, Seek};

use zip::ZipArchive;
use zip::result::ZipError;

use super::compression::explained;
use super::job::Job;
use super::reserve::{self, Reserve};
use super::stream::{self, Purpose, Verdict};
use crate::error::{Error, Result, Setting, message};

/// How many names a message lists.
const NAMES_SHOWN: usize = 12;

pub(super) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

pub(super) fn is_tar(head: &[u8]) -> bool {
    // The oldest kind has no magic, but every header has its checksum.
    head.get(..512).is_some_and(|block| {
        let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
        let expected = sum(block) - sum(&block[148..156]) + sum(&[b' '; 8]);
        block.contains(&0) && tar::Header::from_byte_slice(block).cksum().is_ok_and(|found| found == expected)
    })
}

pub(super) fn read_tar(job: &Job<'_>, source: &mut dyn Read) -> Result<()> {
    let fault = |cause| job.read_fault(explained(job, "tar", cause));
    let mut choice = Choice::new(job, "tar");
    let mut archive = tar::Archive::new(source);
    let mut long_name = None;
    // Raw entries, because the crate would otherwise read a name of any length into memory.
    let mut entries = archive.entries().map_err(fault)?.raw(true);
    while let Some(mut entry) = entries.next().transpose().map_err(fault)? {
        let kind = entry.header().entry_type();
        if kind.is_gnu_longname() || kind.is_pax_local_extensions() {
            let mut text = Vec::new();
            (&mut entry).take(64 << 10).read_to_end(&mut text).map_err(fault)?;
            long_name = if kind.is_gnu_longname() { Some(text) } else { pax_path(job, &text)? };
            continue;
        }
        let name = long_name.take().unwrap_or_else(|| entry.path_bytes().into_owned());
        if kind.is_file() || kind.is_contiguous() {
            let (name, left) = (String::from_utf8_lossy(&name), entry.size());
            choice.offer(
                name.trim_end_matches('\0'),
                &mut Member { job, wrapping: "tar", source: entry, left },
            )?;
        }
    }
    // A whole archive ends in two empty blocks, of which the first has been read.
    if io::copy(archive.into_inner(), &mut io::sink()).map_err(fault)? == 0 {
        return Err(fault(io::ErrorKind::UnexpectedEof.into()));
    }
    choice.finish()
}

fn pax_path(job: &Job<'_>, records: &[u8]) -> Result<Option<Vec<u8>>> {
    let value = |key| tar::PaxExtensions::new(records).flatten().find(|record| record.key() == Ok(key));
    if value("size")
        .and_then(|size| size.value().ok()?.parse::<u64>().ok())
        .is_some_and(|size| size >= 8 << 30)
    {
        return Err(
            job.fault("a pax archive with a file of 8G or more is not read; pipe it through `tar -xO`")
        );
    }
    Ok(value("path").map(|path| path.value_bytes().to_vec()))
}

pub(super) fn zip_fault(job: &Job<'_>, cause: ZipError) -> Error {
    match cause {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            job.fault(format_args!("cannot open it: {cause}; unpack it with another program first"))
        }
        ZipError::Io(cause) => job.read_fault(explained(job, "zip", cause)),
        _ => job.read_fault(explained(job, "zip", io::Error::other(cause))),
    }
}

/// A file that the format of the whole archive calls for.
pub(super) fn open_member<'z, R: Read + Seek>(
    job: &'z Job<'z>,
    archive: &'z mut ZipArchive<R>,
    name: &str,
) -> Result<impl Read + use<'z, R>> {
    let source = archive.by_name(name).map_err(|cause| match cause {
        ZipError::FileNotFound => job.fault(format_args!("it lacks its part {name}; save it again")),
        cause => zip_fault(job, cause),
    })?;
    Ok(Member { job, wrapping: "zip", left: source.size(), source })
}

pub(super) fn read_zip<R: Read + Seek>(job: &Job<'_>, mut archive: ZipArchive<R>) -> Result<()> {
    let fault = |cause| zip_fault(job, cause);
    if archive.file_names_raw().any(|name| name == b"[Content_Types].xml" || name == b"META-INF/manifest.xml")
    {
        return Err(
            job.fault("this is an office document other than an .xlsx workbook; save the edges as CSV")
        );
    }
    let mut choice = Choice::new(job, "zip");
    for index in 0..archive.len() {
        let name =
            archive.name_for_index(index).transpose().map_err(fault)?.unwrap_or_default().replace('\\', "/");
        if !name.ends_with('/') && choice.considers(&name) {
            let source = archive.by_index(index).map_err(fault)?;
            choice.examine(&name, &mut Member { job, wrapping: "zip", left: source.size(), source })?;
        }
    }
    choice.finish()
}

/// A file of an archive, which must be as long as the archive says.
struct Member<'a, R> {
    job: &'a Job<'a>,
    wrapping: &'static str,
    source: R,
    left: u64,
}

impl<R: Read> Read for Member<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = match self.source.read(buffer) {
            Ok(0) if self.left > 0 && !buffer.is_empty() => Err(io::ErrorKind::UnexpectedEof.into()),
            read => read,
        };
        let read = read.map_err(|cause| explained(self.job, self.wrapping, cause))?;
        self.left = self.left.saturating_sub(read as u64);
        Ok(read)
    }
}

/// Reads the first graph as it goes by, since a stream cannot be rewound, and only names any others.
pub(super) struct Choice<'a> {
    job: &'a Job<'a>,
    wrapping: &'static str,
    graphs: Names,
    others: Names,
    /// How reading the first graph went.
    outcome: Option<Result<()>>,
    /// Why the first file that could have been the graph is not one.
    rejection: Option<Error>,
    reserve: Reserve<'a>,
}

impl<'a> Choice<'a> {
    pub fn new(job: &'a Job<'a>, wrapping: &'static str) -> Self {
        Self {
            job,
            wrapping,
            graphs: Names::default(),
            others: Names::default(),
            outcome: None,
            rejection: None,
            reserve: Reserve::new(job),
        }
    }

    pub fn offer(&mut self, name: &str, source: &mut dyn Read) -> Result<()> {
        if self.considers(name) { self.examine(name, source) } else { Ok(()) }
    }

    fn considers(&mut self, name: &str) -> bool {
        if is_litter(name) {
            return false;
        }
        let considered = match &self.job.options.member {
            Some(wanted) => std::path::Path::new(name).ends_with(wanted.trim_start_matches("./")),
            None => !is_side_file(name),
        };
        if !considered {
            self.others.push(name);
        }
        considered
    }

    fn examine(&mut self, name: &str, source: &mut dyn Read) -> Result<()> {
        match self.outcome {
            _ if self.job.options.member.is_some() || !reserve::is_named(name) => self.read(name, source),
            Some(Ok(())) => self.reserve.push(self.job, name, &mut io::empty()),
            _ => self.reserve.push(self.job, name, source),
        }
    }

    fn read(&mut self, name: &str, source: &mut dyn Read) -> Result<()> {
        let mut job = self.job.clone();
        job.name.push(name.trim_start_matches("./").trim_start_matches('/'));
        job.wrappings.push(self.wrapping);
        let purpose = if self.outcome.is_none() { Purpose::Read } else { Purpose::Identify };
        match stream::read(job, source, purpose) {
            Ok(Verdict::NotAGraph(reason)) => {
                self.others.push(name);
                self.rejection.get_or_insert(reason);
            }
            Err(error) if error.kind() != crate::ErrorKind::Input => return Err(error),
            outcome => {
                self.graphs.push(name);
                self.outcome.get_or_insert(outcome.map(drop));
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        let reserve = std::mem::replace(&mut self.reserve, Reserve::new(self.job));
        match self.outcome {
            Some(Ok(())) => reserve.names().for_each(|name| self.others.push(name)),
            _ => reserve.for_each(self.job, |name, source| self.read(name, source))?,
        }
        let Self { job, graphs, others, .. } = self;
        match (self.outcome, self.rejection, &job.options.member) {
            (Some(_), ..) if graphs.count > 1 => Err(job.fault(message![
                "holds several graphs ({graphs}); pick one with ",
                Setting::Member.to("NAME")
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
struct Names {
    first: Vec<String>,
    count: usize,
}

impl Names {
    fn push(&mut self, name: &str) {
        self.count += 1;
        if self.count <= NAMES_SHOWN {
            self.first.push(name.to_owned());
        }
    }
}

impl std::fmt::Display for Names {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.first.join(", "))?;
        match self.count - self.first.len() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

/// What an operating system or an editor leaves in a folder.
fn is_litter(path: &str) -> bool {
    path.split('/').any(|part| {
        let hidden = part.starts_with('.') && part != "." && part != "..";
        let known =
            ["__macosx", "thumbs.db", "desktop.ini"].iter().any(|name| part.eq_ignore_ascii_case(name));
        hidden || known || part.starts_with("~$") || part.ends_with('~')
    })
}

/// Documentation, or a table about the vertices, as publishers name them.
fn is_side_file(path: &str) -> bool {
    const DOCUMENTS: &str = "readme license licence copying citation citing changelog authors notice manifest \
        md5sums sha256sums checksums";
    const EXTENSIONS: &str = "md rst html htm pdf doc docx rtf tex bib png jpg jpeg gif svg eps yml yaml toml \
        py r m sh ipynb log md5 sha1 sha256 clu vec per nam cls co xy xyz coord coords feat egofeat featnames \
        circles content types";
    const TABLES: &str = "nodes nodelist vertices labels label nodename names features attributes attrs target \
        meta metadata coord coords coordinates communities cmty groups idx indicator info description";
    let name = path.rsplit('/').next().unwrap_or(path).to_ascii_lowercase();
    let listed = |list: &str, word: &str| list.split(' ').any(|entry| entry == word);
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    let last_word = |text: &str| listed(TABLES, text.rsplit(['_', '-', '.', ' ']).next().unwrap_or(text));
    let says_graph =
        name.starts_with("out.") || listed("gml graphml net paj edges edgelist sif clq", extension);
    let is_table =
        last_word(extension) || (last_word(stem) && !stem.contains("edge") && !stem.contains("source"));
    !says_graph
        && (listed(DOCUMENTS, name.split(['.', '_', '-']).next().unwrap_or_default())
            || listed(EXTENSIONS, extension)
            || ["meta.", "ent.", "rel."].iter().any(|start| name.starts_with(start))
            || [".mtx"].iter().any(|end| {
                name.strip_suffix(end).is_some_and(|stem| stem.ends_with("_b") || stem.ends_with("_x"))
            })
            || is_table)
}
