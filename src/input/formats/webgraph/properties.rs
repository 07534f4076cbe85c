//! `NAME.properties`, which says how large the graph in `NAME.graph` is and how it is coded.

use std::collections::HashMap;
use std::str::FromStr;

use super::codes::Code;
use crate::error::Result;
use crate::input::job::ReadJob;

pub struct Properties {
    pub nodes: u64,
    pub arcs: u64,
    /// How far back a list may refer. Zero means that lists have no references.
    pub window: u64,
    /// Zero means that lists have no intervals.
    pub shortest_interval: u64,
    pub outdegrees: Code,
    pub references: Code,
    pub block_counts: Code,
    pub blocks: Code,
    pub intervals: Code,
    pub residuals: Code,
}

/// The keys and values of a Java property file. WebGraph writes no escapes and no continued lines in them.
struct Entries<'t> {
    job: &'t ReadJob<'t>,
    values: HashMap<&'t str, &'t str>,
}

impl<'t> Entries<'t> {
    fn new(job: &'t ReadJob<'t>, text: &'t str) -> Self {
        let entries = text.lines().filter_map(|line| line.split_once(['=', ':']));
        Self { job, values: entries.map(|(key, value)| (key.trim(), value.trim())).collect() }
    }

    fn get(&self, key: &str) -> Option<&'t str> {
        self.values.get(key).copied()
    }

    fn number<T: FromStr>(&self, key: &str) -> Result<T> {
        let number = self.get(key).and_then(|value| value.parse().ok());
        number.ok_or_else(|| self.job.fault(format_args!("it gives no valid `{key}`; download it again")))
    }

    fn refuse<T>(&self, variant: impl std::fmt::Display) -> Result<T> {
        let remedy = "compress the graph again with WebGraph's defaults, or export its arcs as text";
        Err(self.job.fault(format_args!("{variant} is not read; {remedy}")))
    }

    /// The code that `compressionflags` gives a part of the lists, if it gives one.
    fn code(&self, part: &str) -> Result<Option<Code>> {
        let mut flags = self.get("compressionflags").unwrap_or_default().split('|');
        let Some(name) = flags.find_map(|flag| flag.trim().strip_prefix(part)) else { return Ok(None) };
        Ok(Some(match name {
            "UNARY" => Code::Unary,
            "GAMMA" => Code::Gamma,
            "DELTA" => Code::Delta,
            "NIBBLE" => Code::Nibble,
            "GOLOMB" => Code::Golomb(self.parameter()?),
            "ZETA" => Code::Zeta(self.parameter()?),
            _ => match name.strip_prefix("ZETA").map(str::parse) {
                Some(Ok(factor @ 1..)) => Code::Zeta(factor),
                _ => return self.refuse(format_args!("the code {name:?}")),
            },
        }))
    }

    /// Of the zeta and the Golomb codes.
    fn parameter(&self) -> Result<u8> {
        self.get("zetak").map_or(Ok(3), |_| self.number("zetak").map(std::num::NonZeroU8::get))
    }
}

impl Properties {
    pub fn parse(job: &ReadJob<'_>, text: &str) -> Result<Self> {
        let entries = Entries::new(job, text);
        if let Some(class) = entries.get("graphclass").filter(|class| !class.ends_with(".BVGraph")) {
            return entries.refuse(format_args!("the graph class {class:?}"));
        }
        if let Some(order) = entries.get("endianness").filter(|&order| order != "big") {
            return entries.refuse(format_args!("the endianness {order:?}"));
        }
        if let Some(version) = entries.get("version").filter(|version| !["0", "1"].contains(version)) {
            return entries.refuse(format_args!("version {version:?} of the format"));
        }
        let blocks = entries.code("BLOCKS_")?.unwrap_or(Code::Gamma);
        // WebGraph in Rust, which alone states the endianness, codes the number of blocks like the blocks.
        let usual_block_counts = if entries.get("endianness").is_some() { blocks } else { Code::Gamma };
        Ok(Self {
            nodes: entries.number("nodes")?,
            arcs: entries.number("arcs")?,
            window: entries.number::<u32>("windowsize")?.into(),
            shortest_interval: entries.number::<u32>("minintervallength")?.into(),
            outdegrees: entries.code("OUTDEGREES_")?.unwrap_or(Code::Gamma),
            references: entries.code("REFERENCES_")?.unwrap_or(Code::Unary),
            block_counts: entries.code("BLOCK_COUNT_")?.unwrap_or(usual_block_counts),
            blocks,
            intervals: entries.code("INTERVALS_")?.unwrap_or(Code::Gamma),
            residuals: entries.code("RESIDUALS_")?.unwrap_or(Code::Zeta(entries.parameter()?)),
        })
    }
}
