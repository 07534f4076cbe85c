//! The user's options, checked and resolved once, as the readers use them.

use encoding_rs::Encoding;

use super::filter::WeightFilter;
use super::options::{Column, InputFormat, ReadOptions};
use crate::error::{Error, ErrorKind, Result, Setting, message};

/// A field that [`ReadOptions`] has too means the same here.
#[derive(Clone, Default)]
pub struct ReadSettings {
    pub format: Option<InputFormat>,
    pub columns: Option<[Column; 2]>,
    pub header: Option<bool>,
    pub delimiter: Option<u8>,
    pub comment: Option<String>,
    pub encoding: Option<&'static Encoding>,
    pub member: Option<String>,
    pub label: Option<String>,
    /// Without one, weights are never looked at.
    pub filter: Option<WeightFilter>,
    pub weight_column: Option<Column>,
    pub mutual: bool,
}

impl ReadSettings {
    pub fn resolve(options: &ReadOptions) -> Result<Self> {
        check(options)?;
        let least = options.min_weight;
        let most = options.max_weight;
        Ok(Self {
            format: options.format,
            columns: options.columns.clone(),
            header: options.header,
            delimiter: options.delimiter,
            comment: options.comment.clone(),
            encoding: options.encoding.as_deref().map(named_encoding).transpose()?,
            member: options.member.clone(),
            label: options.label.clone(),
            filter: reads_weights(options).then_some(WeightFilter {
                least,
                most,
                is_absolute: options.abs_weight,
                drops_missing: options.drop_missing,
                keeps_weights: options.keep_weights,
            }),
            weight_column: options.weight_column.clone(),
            mutual: options.mutual,
        })
    }

    /// Columns belong to an edge list.
    pub fn stated_format(&self) -> Option<InputFormat> {
        self.format.or(self.columns.as_ref().map(|_| InputFormat::Edges))
    }

    /// The attribute that holds the weight.
    pub fn weight_name(&self) -> &str {
        if let Some(Column::Name(name)) = &self.weight_column { name } else { "weight" }
    }
}

fn reads_weights(options: &ReadOptions) -> bool {
    options.min_weight.or(options.max_weight).is_some() || options.keep_weights
}

fn check(options: &ReadOptions) -> Result<()> {
    let has_bound = reads_weights(options);
    let numbered_zero = |column: &Column| *column == Column::Number(0);
    let needs_bound = |setting: Setting| {
        message![
            setting,
            " needs ",
            Setting::MinWeight,
            " or ",
            Setting::MaxWeight,
            ", or else ",
            Setting::KeepWeights
        ]
    };
    let fault = if options.min_weight.is_some_and(f64::is_nan) {
        message![Setting::MinWeight, " must be a number"]
    } else if options.max_weight.is_some_and(f64::is_nan) {
        message![Setting::MaxWeight, " must be a number"]
    } else if options.min_weight.zip(options.max_weight).is_some_and(|(least, most)| least > most) {
        message![Setting::MinWeight, " is above ", Setting::MaxWeight, ", which would keep no edge"]
    } else if options.weight_column.is_some() && !has_bound {
        needs_bound(Setting::WeightColumn)
    } else if options.abs_weight && !has_bound {
        needs_bound(Setting::AbsWeight)
    } else if options.drop_missing && !has_bound {
        needs_bound(Setting::DropMissing)
    } else if options.columns.iter().flatten().chain(&options.weight_column).any(numbered_zero) {
        "columns are numbered from 1".into()
    } else if options.columns.as_ref().is_some_and(|[from, to]| from == to) {
        message![Setting::Columns, " needs two different columns"]
    } else if options.columns.is_some()
        && options.format.is_some_and(|format| {
            ![InputFormat::Edges, InputFormat::Parquet, InputFormat::Xlsx, InputFormat::Json]
                .contains(&format)
        })
    {
        message![
            Setting::Columns,
            " goes only with ",
            Setting::InputFormat.to("edges"),
            ", parquet, xlsx or json"
        ]
    } else if options.delimiter.is_some_and(|byte| !byte.is_ascii() || b"\"\r\n\0".contains(&byte)) {
        "the delimiter must be an ASCII character other than a quote or a line ending".into()
    } else if options.comment.as_ref().is_some_and(|marks| !marks.is_ascii()) {
        "comments must start with an ASCII character".into()
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::Usage, fault))
}

fn named_encoding(name: &str) -> Result<&'static Encoding> {
    // Python and iconv spell some names with other dashes than the Encoding Standard does.
    let dashed = name.to_ascii_lowercase().replace('_', "-").replace("-sig", "");
    let spellings = [name.to_owned(), dashed.replace('-', ""), dashed.replace("16-", "16"), dashed];
    let find = |name: &String| Encoding::for_label_no_replacement(name.as_bytes());
    spellings.iter().find_map(find).ok_or_else(|| {
        let known = "utf-8, utf-16le, utf-16be, windows-1252 or another name from the Encoding Standard";
        Error::new(ErrorKind::Usage, format_args!("unknown encoding \"{name}\"; use {known}"))
    })
}
