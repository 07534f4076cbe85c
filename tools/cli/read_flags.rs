//! The flags of every subcommand that reads a graph from text.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mce_cliques::{Column, InputFormat, ReadOptions};

use super::Usage;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Reading the input")]
pub struct ReadFlags {
    /// The format [default: detected from the content]
    #[arg(long, value_name = "F", value_parser = format_parser(), ignore_case = true)]
    input_format: Option<InputFormat>,
    /// The endpoint columns, by header name or by number from 1
    #[arg(long, value_name = "A,B")]
    columns: Option<String>,
    /// The first row is a header
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row is data
    #[arg(long)]
    no_header: bool,
    /// The character between fields, or one of tab, space, comma and semicolon
    #[arg(long, value_name = "C", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// The characters that start a comment line, or none [default: # and %]
    #[arg(long, value_name = "CHARS")]
    comment: Option<String>,
    /// The text encoding, such as utf-8, utf-16le or windows-1250
    #[arg(long, value_name = "E")]
    encoding: Option<String>,
    /// The file to read from an archive that holds several
    #[arg(long, value_name = "NAME")]
    member: Option<String>,
    /// The vertex attribute that gives the labels, in formats such as GraphML
    #[arg(long, value_name = "NAME")]
    label: Option<String>,
    /// Keep only edges at least this heavy
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    min_weight: Option<f64>,
    /// Keep only edges at most this heavy, as for distances and p-values
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    max_weight: Option<f64>,
    /// Compare the weight's absolute value, as for correlations
    #[arg(long)]
    abs_weight: bool,
    /// The column or attribute that holds the weight
    #[arg(long, value_name = "C")]
    weight_column: Option<String>,
    /// Where weights are read, drop the edges whose weight is missing
    #[arg(long)]
    drop_missing: bool,
    /// Keep an edge only when both directions are listed
    #[arg(long)]
    mutual: bool,
    /// The graph has exactly these vertices, one label a line; an edge with another end is dropped
    #[arg(long, value_name = "FILE")]
    vertices: Option<PathBuf>,
}

impl ReadFlags {
    pub fn options(&self) -> anyhow::Result<ReadOptions> {
        let mut options = ReadOptions::default();
        options.format = self.input_format;
        options.columns = self.columns.as_deref().map(column_pair).transpose()?;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.delimiter = self.delimiter;
        options.comment =
            self.comment.clone().map(|marks| if marks == "none" { String::new() } else { marks });
        options.encoding = self.encoding.clone();
        options.member = self.member.clone();
        options.label = self.label.clone();
        options.min_weight = self.min_weight;
        options.max_weight = self.max_weight;
        options.abs_weight = self.abs_weight;
        options.vertices = self.vertices.clone();
        options.weight_column = self.weight_column.as_deref().map(Column::from);
        options.drop_missing = self.drop_missing;
        options.mutual = self.mutual;
        Ok(options)
    }
}

fn format_parser() -> impl TypedValueParser<Value = InputFormat> {
    PossibleValuesParser::new(InputFormat::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse())
}

fn column_pair(text: &str) -> Result<[Column; 2], Usage> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [from, to] if !from.is_empty() && !to.is_empty() => Ok([from.into(), to.into()]),
        _ => Err(Usage(format!("--columns takes two columns, such as 2,3 or source,target, not \"{text}\""))),
    }
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text {
        "tab" | "\\t" => Ok(b'\t'),
        "space" | "whitespace" => Ok(b' '),
        "comma" => Ok(b','),
        "semicolon" => Ok(b';'),
        _ if text.len() == 1 => Ok(text.as_bytes()[0]),
        _ => Err("expected one ASCII character, or tab, space, comma or semicolon"),
    }
}
