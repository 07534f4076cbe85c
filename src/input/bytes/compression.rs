//! gzip, bzip2, xz and zstd, each with any number of streams, and with its faults put into words.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use super::gzip::ParallelGzip;
use super::members::JoinedStreams;
use super::shortcut::{ParallelDecoder, Shortcut};
use super::stored::StoredFile;
use super::window;
use super::zstd_frames::ZstdFrames;
use crate::error::{Error, Result};
use crate::input::job::ReadJob;
use crate::runtime::MIB;

/// That of `zstd --long=31`. No cap opens a larger one.
const LARGEST_ZSTD_WINDOW: u64 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    pub fn detect(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] | [0x1f] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => {
                // These four bytes could start a label, so the mark of a block or of the end must follow.
                let follows = |mark: &[u8; 6]| mark.starts_with(&rest[..rest.len().min(6)]);
                (follows(b"1AY&SY") || follows(b"\x17rE8P\x90")).then_some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// Takes the decompressor's window out of the budget of `job`.
    pub fn open<'a>(self, job: &mut ReadJob<'a>, source: &'a mut dyn Read) -> Result<Decompressed<'a>> {
        const BZIP2_WINDOW: u64 = 4 * MIB;
        let mut source = BufReader::with_capacity(64 << 10, source);
        let head = source.fill_buf().map_err(|cause| job.read_fault(cause))?;
        let xz_dictionary = (self == Self::Xz).then(|| window::of_xz_stream(head)).flatten();
        let window = if self == Self::Gzip { 0 } else { job.budget.take_window() };
        let decoder: io::Result<Box<dyn Decompressor + 'a>> = match self {
            Self::Gzip => Ok(Box::new(JoinedStreams::new(source, GzDecoder::new, GzDecoder::into_inner))),
            Self::Bzip2 if window < BZIP2_WINDOW => {
                return Err(job.too_large("its bzip2 window", BZIP2_WINDOW, window));
            }
            Self::Bzip2 => Ok(Box::new(JoinedStreams::new(source, BzDecoder::new, BzDecoder::into_inner))),
            Self::Xz => liblzma::stream::Stream::new_stream_decoder(window, liblzma::stream::CONCATENATED)
                .map(|stream| Box::new(liblzma::bufread::XzDecoder::new_stream(source, stream)) as _)
                .map_err(io::Error::from),
            Self::Zstd => zstd::Decoder::with_buffer(source).and_then(|mut decoder| {
                decoder.window_log_max(window.max(1).ilog2().clamp(10, 31))?;
                Ok(Box::new(decoder) as _)
            }),
        };
        let decoder = decoder.map_err(|cause| job.read_fault(cause))?;
        let shortcut = Shortcut::default();
        Ok(Decompressed { compression: self, decoder, shortcut, window, xz_dictionary, job: job.clone() })
    }
}

trait Decompressor: Read {
    /// After a refusal, the window of the frame that was refused, where that can still be seen.
    fn refused_window(&self) -> Option<u64> {
        None
    }
}

impl<R, D> Decompressor for JoinedStreams<R, D> where Self: Read {}
impl<R: BufRead> Decompressor for liblzma::bufread::XzDecoder<R> {}
impl<R: Read> Decompressor for zstd::Decoder<'_, BufReader<R>> {
    fn refused_window(&self) -> Option<u64> {
        window::of_zstd_frame(self.get_ref().buffer())
    }
}

pub struct Decompressed<'a> {
    compression: Compression,
    decoder: Box<dyn Decompressor + 'a>,
    shortcut: Shortcut<'a>,
    window: u64,
    xz_dictionary: Option<u64>,
    job: ReadJob<'a>,
}

impl<'a> Decompressed<'a> {
    /// Lets the pool decompress, where the source is the whole of `file`.
    pub fn in_parallel(mut self, file: Option<StoredFile<'a>>) -> Self {
        let decoder =
            file.filter(|_| self.job.threads() > 1).and_then(|file| -> Option<Box<dyn ParallelDecoder>> {
                match self.compression {
                    // It takes nothing out of the budget, since it gives its memory back when that is needed.
                    Compression::Gzip => {
                        Some(Box::new(ParallelGzip::new(file, &self.job, self.job.budget.pages())?))
                    }
                    Compression::Zstd => Some(Box::new(ZstdFrames::new(file, &self.job, self.window)?)),
                    Compression::Bzip2 | Compression::Xz => None,
                }
            });
        self.shortcut = Shortcut::new(decoder);
        self
    }
}

impl Read for Decompressed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A little input can unpack for a long time.
        self.job.runtime.check_stop().map_err(io::Error::other)?;
        if self.shortcut.is_taken() && self.job.sink.needs_memory() {
            self.shortcut.give_up();
        }
        self.shortcut.read(&mut self.decoder, buffer).map_err(|cause| {
            let name = self.compression.name();
            let needed = match self.compression {
                // A later block may need more than the first; `xz -9` takes 64 MiB.
                Compression::Xz if cause.to_string().contains("memory limit") => {
                    let first =
                        self.xz_dictionary.map(|bytes| bytes + MIB).filter(|&bytes| bytes > self.window);
                    first.unwrap_or((65 * MIB).max(2 * self.window))
                }
                // The decoder's limit is a power of two.
                Compression::Zstd if cause.to_string().contains("too much memory") => {
                    match self.decoder.refused_window().unwrap_or(LARGEST_ZSTD_WINDOW) {
                        bytes @ ..=LARGEST_ZSTD_WINDOW => bytes.next_power_of_two(),
                        _ => return explained(&self.job, name, cause),
                    }
                }
                _ => return explained(&self.job, name, cause),
            };
            io::Error::other(self.job.too_large(format_args!("its {name} window"), needed, self.window))
        })
    }
}

/// Words a fault in a compressed stream or an archive. One from further out passes through.
pub fn explained(job: &ReadJob<'_>, wrapping: &str, cause: io::Error) -> io::Error {
    if cause.raw_os_error().is_some() || cause.get_ref().is_some_and(|inner| inner.is::<Error>()) {
        return cause;
    }
    let state = match cause.kind() {
        io::ErrorKind::UnexpectedEof => "cut short".to_owned(),
        _ => format!("damaged or cut short ({cause})"),
    };
    io::Error::other(job.fault(format_args!("the {wrapping} data is {state}; download or copy it again")))
}
