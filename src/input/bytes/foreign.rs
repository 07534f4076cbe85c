//! Files that people pass by mistake, or in a format that is not read, each with its remedy.

use super::text::{Sample, starts_with_word, words};
use crate::graph::MAGIC;
use crate::input::numbers::integer;

pub const NO_GRAPH_IN_JSON: &str =
    "this is JSON without a list of edges; export the graph as node-link data or as CSV";

/// Why a file that starts with these bytes is not read.
pub fn binary(head: &[u8]) -> Option<String> {
    const UNPACK: &str = "unpack it first, or pipe it in";
    const EXPORT: &str = "export the edges as CSV";
    let known: [(&[u8], &str, &str); 14] = [
        (&MAGIC, "a graph file that is already prepared", "give it alone and unpacked to `mce run`"),
        (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
        (b"Rar!\x1a", "a RAR archive", UNPACK),
        (b"\x04\x22\x4d\x18", "compressed with LZ4", UNPACK),
        (b"\x1f\x9d", "compressed with compress", UNPACK),
        (b"\x5d\0\0", "compressed with lzma", UNPACK),
        (
            b"\xd0\xcf\x11\xe0",
            "an old or encrypted Excel workbook, or another office document",
            "save it as .xlsx or CSV",
        ),
        (b"ARROW1\0", "an Arrow file", EXPORT),
        (b"\x93NUMPY", "a NumPy array", EXPORT),
        (b"\x89HDF", "an HDF5 file", EXPORT),
        (b"MATLAB 5", "a MATLAB file", "use the Matrix Market form, or export the edges as CSV"),
        (b"SQLite format", "an SQLite database", EXPORT),
        (b"%PDF-", "a PDF document", "check the download"),
        (b"\x89PNG", "a picture", "check the download"),
    ];
    let (_, kind, remedy) = known.iter().find(|(magic, ..)| head.starts_with(magic))?;
    Some(format!("this is {kind}; {remedy}"))
}

/// Why text that starts like this is no graph at all.
pub fn not_a_graph(sample: Sample<'_>) -> Option<&'static str> {
    let text = sample.text.trim_ascii_start();
    let first_line = sample.lines().find(|line| !line.is_empty()).unwrap_or_default();
    let after_bracket = text.get(1..).unwrap_or_default().trim_ascii_start();
    let controls = text.iter().take(1024).filter(|&&byte| byte < 0x1b && !byte.is_ascii_whitespace()).count();
    Some(match text {
        _ if text.starts_with(b"version https://git-lfs") => {
            "this is a Git LFS pointer, not the file itself; run `git lfs pull`, or download the raw file"
        }
        _ if ["html", "head", "body", "title"]
            .iter()
            .any(|tag| root_element(text).is_some_and(|root| root == *tag)) =>
        {
            "this is an HTML page, not a graph; the download went wrong, so fetch the raw file"
        }
        _ if sample.lines().take(3).count() < 3 && is_http_error(first_line) => {
            "this is a web server's error message, not a graph; download the file again"
        }
        [b'{', ..] if matches!(after_bracket, [b'"' | b'}', ..]) => NO_GRAPH_IN_JSON,
        [b'[', ..] if matches!(after_bracket, [b'{' | b'[' | b']', ..]) => NO_GRAPH_IN_JSON,
        _ if controls > 16 => "this is not text, nor any binary form that is read; export the edges as CSV",
        _ => return None,
    })
}

fn is_http_error(line: &[u8]) -> bool {
    let line = String::from_utf8_lossy(line).to_ascii_lowercase();
    let phrases =
        ["not found", "forbidden", "unauthorized", "bad gateway", "access denied", "too many requests"];
    phrases.contains(&line.trim_start_matches(|c: char| c.is_ascii_digit() || ": ".contains(c)))
}

/// The name of a graph format that is not read, and that would pass for a table.
pub fn other_format(sample: Sample<'_>) -> Option<&'static str> {
    let is_comment =
        |line: &[u8]| matches!(line, [] | [b'#' | b'%', ..] | [b'/', b'/' | b'*', ..] | [b'*', ..]);
    let first = sample.lines().find(|line| !is_comment(line))?;
    let starts = |names: &[&str]| names.iter().any(|name| starts_with_word(first, name));
    let has_line = |wanted: &str| sample.lines().take(50).any(|line| starts_with_word(line, wanted));
    Some(match root_element(sample.text.trim_ascii_start()).as_deref() {
        Some(_) => "XML other than GraphML, GEXF and XGMML",
        _ if is_printed_dictionary(first) => "a dictionary as Python prints it",
        _ if matches!(first, [b'{', b'{', b'0'..=b'9', ..]) => "a list as Mathematica prints it",
        _ if assigns_list(first) => "a program's assignment of a list",
        _ if starts(&["nodedef>"]) => "GDF",
        _ if starts(&["leda.graph"]) => "LEDA",
        _ if starts(&["(tlp "]) => "Tulip",
        _ if starts(&["(mclheader"]) => "the native format of MCL",
        _ if first.starts_with(b"IGRAPH ") && words(first).count() > 3 => "igraph's summary of a graph",
        _ if has_line("*node data") || has_line("*tie data") => "VNA",
        _ if has_line("EDGE_DATA_SECTION") || has_line("NODE_COORD_SECTION") => "TSPLIB",
        _ if has_line("33D32945 STP") || has_line("SECTION Graph") => "SteinLib",
        _ => return None,
    })
}

/// As `{'a': ...` or `{0: ...`.
fn is_printed_dictionary(line: &[u8]) -> bool {
    let key = line.strip_prefix(b"{").and_then(|rest| Some(&rest[..memchr::memchr(b':', rest)?]));
    key.is_some_and(|key| matches!(key, [b'\'', .., b'\'']) || integer(key).is_some())
}

/// As `A = [0 1;` or `edges = [(0, 1),`.
fn assigns_list(line: &[u8]) -> bool {
    let Some(equals) = memchr::memchr(b'=', line) else { return false };
    let name = line[..equals].trim_ascii();
    let value = line[equals + 1..].trim_ascii();
    name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && [&b"["[..], b"{", b"np.array("].iter().any(|start| value.starts_with(start))
}

/// The first element of an XML or HTML document, in lower case and without its prefix.
pub fn root_element(mut text: &[u8]) -> Option<String> {
    let mut has_prolog = false;
    loop {
        let end: &[u8] = match text {
            _ if starts_with_word(text, "<!doctype html") => return Some("html".to_owned()),
            [b'<', b'!', b'-', b'-', ..] => b"-->",
            [b'<', b'!' | b'?', ..] => b">",
            [b']', b'>', ..] if has_prolog => b">",
            [b'<', rest @ ..] => {
                let name = rest.split(|&byte| byte == b'>' || byte.is_ascii_whitespace()).next()?;
                let local =
                    String::from_utf8_lossy(name.rsplit(|&byte| byte == b':').next()?).to_ascii_lowercase();
                // Labels may stand in angle brackets too, as they do in RDF.
                let is_known = ["html", "head", "body", "graphml", "gexf", "graph"].contains(&&*local);
                let is_closed = memchr::memmem::find(rest, b"</").is_some();
                return (has_prolog || is_known || is_closed).then_some(local);
            }
            _ => return None,
        };
        text = text[memchr::memmem::find(text, end)? + end.len()..].trim_ascii_start();
        has_prolog = true;
    }
}
