//! Excel workbooks (ECMA-376, SpreadsheetML). A workbook is read as an archive of sheets, and a sheet as a table.
//! Only the strings that the sheets share are held in memory.

mod merged;
mod sheet;

use std::collections::HashMap;
use std::io::Read;

use merged::MergedCells;
use sheet::{SheetText, read_content};

use super::xml::{Tag, XmlEvent, XmlReader};
use crate::error::Result;
use crate::input::InputFormat;
use crate::input::archives::choice::{Choice, ReadStream};
use crate::input::bytes::container::Zip;
use crate::input::bytes::container::open_member;
use crate::input::bytes::decode::Decoder;
use crate::input::bytes::text::Text;
use crate::input::job::ReadJob;
use crate::input::job::batch::Texts;
use crate::input::job::limits::SHEETS;
use crate::input::table::source::cells;
use crate::input::table::{self, Table};

pub const WORKBOOK: &str = "xl/workbook.xml";
const RELATIONSHIPS: &str = "xl/_rels/workbook.xml.rels";

struct Sheet {
    name: String,
    /// Its file in the archive.
    part: String,
    is_hidden: bool,
}

pub fn read(job: &ReadJob<'_>, zip: &Zip, read_text: ReadStream) -> Result<()> {
    job.expect_format(InputFormat::Xlsx, "an Excel workbook")?;
    let mut options = cells::options(job.options, InputFormat::Xlsx);
    let plain = options.clone();
    let parts = ReadJob { options: &plain, ..job.clone() };
    let (mut sheets, strings) = read_index(&parts, zip)?;
    options.member = job.wanted_part().map(str::to_owned);
    let mut evident = Vec::new();
    if options.member.is_none() {
        sheets.retain(|sheet| !sheet.is_hidden);
        options.member = plain_choice(&sheets).map(|sheet| sheet.name.clone());
    }
    if options.member.is_none() {
        let is_evident = |source: &mut SheetText| {
            let text = Text::new(&parts, Decoder::new(&parts, &[], source)?)?;
            Ok(table::is_evident(&Table::of_text(&parts, text.sample())))
        };
        let names = sheets
            .iter()
            .filter(|sheet| with_sheet(&parts, zip, sheet, &strings, is_evident).unwrap_or(false));
        evident = names.map(|sheet| &sheet.name).collect();
        options.member = evident.first().filter(|_| evident.len() == 1).map(|&name| name.clone());
    }
    let job = ReadJob { options: &options, ..job.clone() };
    let mut choice = Choice::new(&job, "xlsx", read_text);
    for sheet in &sheets {
        // What a sheet holds counts for more than its name.
        if evident.contains(&&sheet.name) || choice.considers(&sheet.name) {
            with_sheet(&parts, zip, sheet, &strings, |source| choice.examine(&sheet.name, source))?;
        }
    }
    choice.finish()
}

/// Reads the one visible sheet of a workbook that holds no edges.
pub fn read_cell_pairs(
    job: &ReadJob<'_>,
    zip: &Zip,
    choose: impl FnOnce(ReadJob<'_>, &mut dyn Read) -> Result<cells::CellPairs>,
    take: &mut cells::TakePair<'_>,
) -> Result<()> {
    let options = cells::options(job.options, InputFormat::Xlsx);
    let job = ReadJob { options: &options, ..job.clone() };
    let (mut sheets, strings) = read_index(&job, zip)?;
    sheets.retain(|sheet| !sheet.is_hidden);
    let [sheet] = &sheets[..] else {
        return Err(job.fault(format_args!("it has {} sheets; save this table on its own", sheets.len())));
    };
    let chosen = with_sheet(&job, zip, sheet, &strings, |source| choose(job.clone(), source))?;
    with_sheet(&job, zip, sheet, &strings, |source| source.read_cell_pairs(chosen, take))
}

fn with_sheet<T>(
    job: &ReadJob<'_>,
    zip: &Zip,
    sheet: &Sheet,
    strings: &Texts,
    read: impl FnOnce(&mut SheetText<'_, '_, '_>) -> Result<T>,
) -> Result<T> {
    let merged = MergedCells::find(job, &mut open_member(job, &mut zip.clone(), &sheet.part)?)?;
    with_part(job, zip, &sheet.part, |xml| read(&mut SheetText::new(job, xml, strings, merged)))
}

/// The only sheet, or the only one that is named for edges.
fn plain_choice(sheets: &[Sheet]) -> Option<&Sheet> {
    let names_edges = |sheet: &&Sheet| {
        let mut words = sheet.name.split(|character: char| !character.is_alphabetic());
        words.any(|word| ["edges", "edge", "edgelist", "links", "ties"].contains(&&*word.to_lowercase()))
    };
    let mut named = sheets.iter().filter(|sheet| sheets.len() == 1 || names_edges(sheet));
    named.next().filter(|_| named.next().is_none())
}

fn with_part<T>(
    job: &ReadJob<'_>,
    zip: &Zip,
    part: &str,
    read: impl FnOnce(&mut XmlReader<'_, '_>) -> Result<T>,
) -> Result<T> {
    let mut zip = zip.clone();
    let job = ReadJob { name: job.name.join(part.trim_start_matches('/')), ..job.clone() };
    let mut source = open_member(&job, &mut zip, part)?;
    read(&mut XmlReader::new(&mut Text::new(&job, Decoder::new(&job, &[], &mut source)?)?))
}

fn for_each_tag(
    job: &ReadJob<'_>,
    zip: &Zip,
    part: &str,
    name: &str,
    mut take: impl FnMut(&Tag<'_>) -> Result<()>,
) -> Result<()> {
    with_part(job, zip, part, |xml| {
        while let Some(event) = xml.next()? {
            match event {
                XmlEvent::Start(tag) if tag.name() == name => take(&tag)?,
                _ => {}
            }
        }
        Ok(())
    })
}

/// The worksheets, and the strings that they share.
fn read_index(job: &ReadJob<'_>, zip: &Zip) -> Result<(Vec<Sheet>, Texts)> {
    let mut parts = HashMap::new();
    let mut strings_part = None;
    let mut bytes = 0;
    for_each_tag(job, zip, RELATIONSHIPS, "Relationship", |tag| {
        let id = tag.required("Id")?;
        let kind = tag.required("Type")?;
        let target = tag.required("Target")?;
        let part = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned);
        bytes += id.len() + part.len();
        if kind.ends_with("/sharedStrings") {
            strings_part = Some(part);
        } else if kind.ends_with("/worksheet") && !parts.values().any(|known| *known == part) {
            parts.insert(id, part);
        }
        match parts.len() {
            ..=SHEETS => job.check_held("its list of sheets", bytes),
            _ => Err(job.fault(format_args!(
                "has more sheets than the limit of {SHEETS}; save the edges on their own"
            ))),
        }
    })?;
    let mut sheets = Vec::new();
    for_each_tag(job, zip, WORKBOOK, "sheet", |tag| {
        if let Some(part) = tag.prefixed_attribute("id")?.and_then(|id| parts.remove(&id)) {
            let is_hidden = tag.attribute("state")?.is_some_and(|state| state != "visible");
            sheets.push(Sheet { name: tag.required("name")?.chars().take(255).collect(), part, is_hidden });
        }
        Ok(())
    })?;
    let strings = strings_part.map(|part| with_part(job, zip, &part, |xml| read_strings(job, xml)));
    Ok((sheets, strings.transpose()?.unwrap_or_default()))
}

fn read_strings(job: &ReadJob<'_>, xml: &mut XmlReader<'_, '_>) -> Result<Texts> {
    let mut strings = Texts::default();
    while let Some(event) = xml.next()? {
        if matches!(event, XmlEvent::Start(tag) if tag.name() == "si") {
            strings.push(read_content(xml)?.text.as_bytes());
            job.check_held("the table of its strings", strings.bytes())?;
        }
    }
    Ok(strings)
}
