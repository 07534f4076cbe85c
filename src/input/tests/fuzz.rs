//! The fuzz target for inputs. A format is covered once [`every_format`] writes it, or a seed is of it.

use std::io::{Cursor, Read};
use std::path::Path;

use super::shapes::every_shape;
use super::wrappings::{ARCHIVERS, COMPRESSORS, zip};
use super::writers::every_format;
use super::{options, read_with};
use crate::input::job::settings::ReadSettings;
use crate::input::{InputFormat, ReadOptions};
use crate::testing::fuzz::{Mutator, fuzz};
use crate::testing::{NaiveGraph, files_in};

/// Larger seeds would slow every case, and show nothing more.
const SEED_BYTES: usize = 16 << 10;

struct Seed {
    name: String,
    bytes: Vec<u8>,
    format: Option<InputFormat>,
}

/// A few small graphs in each format and each shape of table.
fn written_seeds() -> Vec<Seed> {
    let graphs = [2, 5, 13].map(|vertices| NaiveGraph::random(vertices, 0.6, 1));
    let written = graphs.iter().flat_map(every_format);
    let named = written.map(|file| (file.bytes, Some(file.format)));
    let shaped = graphs.iter().flat_map(every_shape).map(|table| (table.text.into(), None));
    named.chain(shaped).map(|(bytes, format)| Seed { name: "input".into(), bytes, format }).collect()
}

/// The sample files, and the inputs that the tests beside this one spell out.
fn sample_seeds() -> Vec<Seed> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut seeds = Vec::new();
    for path in ["tests/cases", "tests/parquet", "src/input/tests"]
        .into_iter()
        .flat_map(|folder| files_in(&root.join(folder)))
    {
        let (extension, bytes) = (path.extension().unwrap_or_default(), std::fs::read(&path).unwrap());
        if extension == "rs" {
            let seed = |text: String| Seed { name: "input".into(), bytes: text.into(), format: None };
            seeds.extend(string_literals(str::from_utf8(&bytes).unwrap()).map(seed));
        } else if bytes.len() <= SEED_BYTES {
            seeds.push(Seed { name: format!("input.{}", extension.display()), bytes, format: None });
        }
    }
    seeds
}

/// Those of several lines or with markup, where JSON can read them.
fn string_literals(source: &str) -> impl Iterator<Item = String> {
    let starts = source.match_indices('"').filter(|&(at, _)| source[..at].ends_with(['(', '[', ' ', 'b']));
    starts
        .filter_map(|(at, _)| {
            serde_json::Deserializer::from_str(&source[at..]).into_iter::<String>().next()?.ok()
        })
        .filter(|text| text.contains(['\n', '<', '[']))
}

/// The members of a zip archive, which is also how a workbook is stored.
fn unzip(bytes: &[u8]) -> Option<Vec<(String, Vec<u8>)>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let count = archive.len();
    let member = |index| {
        let (mut file, mut bytes) = (archive.by_index(index).ok()?, Vec::new());
        file.read_to_end(&mut bytes).ok()?;
        Some((String::from_utf8_lossy(file.name_raw()).into_owned(), bytes))
    };
    (0..count).map(member).collect()
}

/// Mostly changes what lies inside any wrapping, since its checksum would stop a change from outside.
fn mutated(seed: &Seed, donor: &Seed, mutator: &mut Mutator) -> Vec<u8> {
    let mut bytes = seed.bytes.clone();
    match unzip(&bytes).filter(|members| !members.is_empty() && !mutator.one_in(8)) {
        Some(mut members) => {
            let victim = mutator.below(members.len());
            mutator.mutate(&mut members[victim].1, &donor.bytes);
            bytes = zip(&Vec::from_iter(members.iter().map(|(name, bytes)| (&name[..], &bytes[..]))));
        }
        None if mutator.one_in(8) => mutator.mutate_in_place(&mut bytes),
        None => mutator.mutate(&mut bytes, &donor.bytes),
    }
    bytes = match mutator.below(200) {
        0 => mutator.pick(&COMPRESSORS)(&bytes),
        1..4 => mutator.pick(&ARCHIVERS)(&[(&seed.name, &bytes), ("README", &donor.bytes)]),
        4..8 => String::from_utf8_lossy(&bytes).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => return bytes,
    };
    if mutator.one_in(2) {
        mutator.mutate(&mut bytes, &donor.bytes);
    }
    bytes
}

fn random_options(seed: &Seed, mutator: &mut Mutator) -> ReadOptions {
    options(|options| {
        let any = Some(*mutator.pick(InputFormat::ALL));
        options.format = *mutator.pick(&[None, None, None, seed.format, seed.format, any]);
        options.min_weight = mutator.one_in(6).then_some(1.0);
        if mutator.one_in(6) {
            let columns = [["1", "2"], ["3", "1"], ["source", "target"]];
            options.columns = mutator.one_in(3).then(|| mutator.pick(&columns).map(Into::into));
            options.weight_column = mutator.one_in(3).then(|| (*mutator.pick(&["3", "weight"])).into());
            options.header = *mutator.pick(&[None, Some(false), Some(true)]);
            options.delimiter = mutator.one_in(2).then(|| *mutator.pick(b" \t,;"));
            options.comment = mutator.one_in(3).then(|| (*mutator.pick(&["", "c"])).into());
            options.encoding = mutator.one_in(3).then(|| (*mutator.pick(&["utf-16be", "shift_jis"])).into());
        }
    })
}

#[test]
fn mutated_inputs_give_a_bounded_graph_or_an_error_that_names_them() {
    fuzz(6000, || {
        let seeds = [written_seeds(), sample_seeds()];
        for &format in InputFormat::ALL {
            let named = options(|options| options.format = Some(format));
            let is_of_format = |seed: &Seed| {
                seed.format.is_none_or(|own| own == format)
                    && read_with(&seed.name, &seed.bytes, &named).is_ok_and(|found| !found.arcs.is_empty())
            };
            assert!(seeds.iter().flatten().any(is_of_format), "no seed is a graph in the format {format}");
        }
        move |mutator: &mut Mutator| {
            let [seed, donor] = [(); 2].map(|()| {
                let kind = mutator.pick(&seeds);
                mutator.pick(kind)
            });
            let (bytes, options) = (mutated(seed, donor, mutator), random_options(seed, mutator));
            if ReadSettings::resolve(&options).is_ok() {
                match read_with(&seed.name, &bytes, &options) {
                    Ok(found) => assert!(found.arcs.len() <= 8 * bytes.len().max(SEED_BYTES)),
                    Err(error) => assert!(error.to_string().starts_with("input"), "{error}"),
                }
            }
        }
    });
}
