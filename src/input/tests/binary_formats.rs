//! Parquet files, workbooks and sparse matrices, and the formats that an archive reads last.

use std::sync::Arc;

use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::binary_writers::{Values, npy, npy_integers, npz, parquet, parquet_with, sheet, workbook};
use super::tool_writers::tool_formats;
use super::wrappings::{ARCHIVERS, gzip};
use super::{options, outcome, read, read_with};
use crate::ErrorKind;
use crate::input::ReadOptions;
use crate::input::job::limits::PARQUET_NESTING;
use crate::runtime::thread_pool;
use crate::testing::NaiveGraph;

#[track_caller]
fn assert_says(found: String, expected: &str) {
    assert!(found.contains(expected), "{found:.300}");
}

#[test]
fn each_format_reads_the_same_when_compressed_or_archived() {
    for written in tool_formats(&NaiveGraph::random(12, 0.5, 1)) {
        let expected = read(&written.bytes).unwrap().summary();
        let packed = gzip(&written.bytes);
        assert_eq!(outcome(read(&packed)), expected);
        let name = format!("data/g.{}.gz", written.format);
        for archive in ARCHIVERS {
            let members =
                [("stats.json", &br#"{"nodes": 12}"#[..]), (&name, &packed), ("README", b"A graph.")];
            assert_eq!(outcome(read(archive(&members))), expected, "{name}");
        }
    }
}

#[test]
fn an_archive_prefers_a_plain_graph_to_a_drawing_of_it() {
    let drawing = ("g.dot", &b"graph { a -- b }"[..]);
    let plain = ("g.txt", &b"1 2\n"[..]);
    for archive in ARCHIVERS {
        for members in [[drawing, plain], [plain, drawing]] {
            let found = read(archive(&members)).unwrap();
            assert_eq!(found.summary(), "1-2");
            assert_says(found.said, "passed over g.dot");
            let member = options(|options| options.member = Some("g.dot".into()));
            assert_eq!(outcome(read_with("input", archive(&members), &member)), "a-b");
        }
        assert_says(outcome(read(archive(&[drawing, ("h.gv", drawing.1)]))), "several graphs");
    }
}

#[test]
fn parquet_columns_are_chosen_as_those_of_text_are() {
    let file = parquet(&[
        ("index", Values::integers(0..3)),
        ("gene1", Values::strings(["#a", "b\tc", "7"])),
        ("gene2", Values::Doubles(vec![Some(7.0), Some(8.0), Some(9.0)])),
        ("weight", Values::Singles(vec![Some(0.7), Some(0.6), Some(1.0)])),
    ]);
    let with = |change: fn(&mut ReadOptions)| outcome(read_with("input", &file, &options(change)));
    assert_eq!(with(|_| ()), "#a-7 7-9 8-b\tc");
    assert_eq!(with(|options| options.min_weight = Some(0.7)), "#a-7 7-9 8 b\tc");
    assert_eq!(with(|options| options.columns = Some(["index".into(), "3".into()])), "0-7 1-8 2-9");
    assert_says(with(|options| options.columns = Some(["1".into(), "9".into()])), "no column");
}

#[test]
fn parquet_tables_that_need_every_column_are_read_as_text() {
    let column = |cells: [usize; 3]| Values::integers(cells);
    let labels = ("__index_level_0__", Values::strings(["a", "b", "c"]));
    let matrix =
        parquet(&[("a", column([0, 1, 0])), ("b", column([1, 0, 0])), ("c", column([0, 0, 0])), labels]);
    assert_eq!(outcome(read(matrix)), "a-b c");
    let kinds = ("Type", Values::strings(["Directed", "Undirected", "Directed"]));
    let gephi = parquet_with(
        &[("Source", column([1, 2, 3])), ("Target", column([2, 3, 4])), kinds],
        2,
        Default::default(),
    );
    assert_eq!(read_with("input", gephi, &options(|options| options.mutual = true)).unwrap().arcs.len(), 4);
}

#[test]
fn parquet_integers_are_read_as_text_is_whether_or_not_a_batch_has_a_negative_one() {
    let target = |row: i64| if row == 1500 { -7 } else { row + 1 };
    let targets = Values::Integers((0..40_000).map(target).map(Some).collect());
    let columns = [("source", Values::integers(0..40_000)), ("target", targets)];
    let text: String = (0..40_000).map(|row| format!("{row} {}\n", target(row))).collect();
    assert!(outcome(read(parquet_with(&columns, 30_000, Default::default()))) == outcome(read(text)));
}

#[test]
fn the_first_null_endpoint_is_reported_at_any_thread_count() {
    let targets =
        Values::Integers((1..=9000).map(|row| (row != 5000 && row != 5100).then_some(row)).collect());
    let file =
        parquet_with(&[("source", Values::integers(0..9000)), ("target", targets)], 50, Default::default());
    for threads in [1, 4] {
        let found = outcome(thread_pool(threads).unwrap().install(|| read(&file)));
        assert_says(found, "input:5000: expected a vertex in column 2");
    }
}

#[test]
fn parquet_files_of_other_writers_are_read_in_every_codec() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/parquet");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = files.filter(|path| path.extension().is_some_and(|end| end == "parquet")).collect();
    assert_eq!(files.len(), 8);
    for path in files {
        let found = read_with(
            "input",
            std::fs::read(&path).unwrap(),
            &options(|options| options.min_weight = Some(0.7)),
        );
        assert_eq!(outcome(found), "1-2 1-3 2-3 4000000000", "{path:?}");
    }
}

#[test]
fn parquet_past_a_limit_or_cut_short_is_refused() {
    let zeros = |name| (name, Values::integers(vec![0; 1_300_000]));
    let one_page = WriterProperties::builder()
        .set_dictionary_enabled(false)
        .set_data_page_size_limit(usize::MAX)
        .set_data_page_row_count_limit(usize::MAX)
        .set_compression(Compression::ZSTD(Default::default()));
    let error = read(parquet_with(&[zeros("u"), zeros("v")], usize::MAX / 2, one_page.build())).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Memory, "{error}");

    let levels = PARQUET_NESTING + 1;
    let schema = format!(
        "message m {{ {} optional int32 v; {} }}",
        "optional group g {".repeat(levels),
        "}".repeat(levels)
    );
    let nested = SerializedFileWriter::new(
        Vec::new(),
        Arc::new(parse_message_type(&schema).unwrap()),
        Default::default(),
    );
    assert_says(outcome(read(nested.unwrap().into_inner().unwrap())), "deeper than the limit");

    let whole = parquet(&[("u", Values::integers([1])), ("v", Values::integers([2]))]);
    (5..whole.len()).for_each(|length| assert_says(outcome(read(&whole[..length])), "cut short"));
    assert_eq!(outcome(read("PAR1 F2\nPAR1 F10\n")), "F10-PAR1 F2-PAR1");
}

#[test]
fn a_workbook_is_read_from_the_sheet_that_holds_the_graph() {
    let first = sheet("source|target\na|b");
    let second = sheet("source|target\nc|d");
    assert_eq!(outcome(read(workbook(&[("Sheet1", ""), ("Sheet2", &second), ("Sheet3", "")], &[]))), "c-d");
    assert_eq!(outcome(read(workbook(&[("Groups", &first), ("Edge list", &second)], &[]))), "c-d");
    let both = workbook(&[("2019", &first), ("2020", &second)], &[]);
    assert_says(outcome(read(&both)), "several graphs (2019, 2020)");
    assert_eq!(
        outcome(read_with("input", both, &options(|options| options.member = Some("2020".into())))),
        "c-d"
    );
}

#[test]
fn cells_are_read_as_excel_shows_them() {
    let rows = sheet("from|to|weight\n#a|say \"b\"|0.69999999999999996\nc_x0009_d|1.5E3|1\nx|y|0.6")
        + "<row><c t='str'><f>A1</f><v>e</v></c><c t='b'><v>1</v></c><c><v>2</v></c></row>";
    let found = read_with(
        "input",
        workbook(&[("S", &rows)], &[]),
        &options(|options| options.min_weight = Some(0.7)),
    );
    assert_eq!(outcome(found), "#a-say \"b\" 1500-c\td TRUE-e x y");
    assert_eq!(outcome(read(workbook(&[("S", &sheet("|a|b|c\na|0|1|0\nb|1|0|0\nc|0|0|0"))], &[]))), "a-b c");
}

#[test]
fn sheets_past_a_limit_are_refused() {
    let refusal = |rows: &str, strings: &[String]| outcome(read(workbook(&[("S", rows)], strings)));
    assert_says(refusal("<row r='1048577'><c><v>1</v></c></row>", &[]), "past the limit");
    assert_says(refusal("<row><c r='XFE1'><v>1</v></c></row>", &[]), "past the limit");
    assert_says(refusal("<row><c t='s'><v>1</v></c></row>", &[]), "no string \"1\"");
    let repeated = sheet("from|to") + &"<row><c><v>1</v></c><c t='s'><v>0</v></c></row>".repeat(400);
    assert_says(refusal(&repeated, &[format!("<t>{}</t>", "x".repeat(60_000))]), "times its own size");
}

#[test]
fn stored_zeros_are_edges_unless_they_pad_a_block() {
    let rows = |order, shape, values: &[u8], starts: &[usize], columns: &[usize]| {
        let indices = [starts, columns].map(|indices| npy_integers(indices.iter().copied()));
        let [starts, columns] = indices;
        npz(
            "csr",
            [order; 2],
            &[("data.npy", npy("|i1", shape, values)), ("indptr.npy", starts), ("indices.npy", columns)],
        )
    };
    let matrix = rows(3, "2,", &[0, -2i8 as u8], &[0, 2, 2, 2], &[1, 2]);
    let found = read(&matrix).unwrap();
    assert_eq!(found.summary(), "0-1 0-2");
    assert_says(found.said, "1 stored zeros");
    assert_eq!(
        outcome(read_with("input", matrix, &options(|options| options.max_weight = Some(-1.0)))),
        "0-2 1"
    );
    assert_eq!(outcome(read(rows(4, "1, 2, 2", &[0, 1, 0, 0], &[0, 1, 1], &[1]))), "0-3 1 2");

    assert_says(
        outcome(read(rows(2, "1,", &[1], &[0, 1, 1], &[2]))),
        "indices.npy has an index that is out of range",
    );
    assert_says(outcome(read(rows(2, "2,", &[1], &[0, 1, 2], &[1, 0]))), "data.npy is cut short");
    assert_says(outcome(read(rows(3, "1,", &[1], &[0, 1, 1], &[1]))), "does not fit the shape");
    assert_says(outcome(read(npz("csr", [2, 3], &[]))), "not square");
}
