//! The traits of each type, and the variants of each enum.

use std::fmt::{Debug, Display};
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};

use mce_cliques::generate::{Copies, Family, Written};
use mce_cliques::{
    Algorithm, BigCount, Column, Contents, Error, ErrorKind, Estimate, Event, Graph, InputFormat, Maximum,
    MaximumAlgorithm, MaximumClique, Outcome, Prunings, ReadOptions, Results, Runtime, Search, Setting,
    SettingValue, VertexWeights, Weight,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Compiles only if each of the types meets the bounds.
macro_rules! implement {
    ([$($bounds:tt)+]: $($type:ty),+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

implement!([Send + Sync + Unpin]:
    Algorithm, Column, Contents, Copies, Error, ErrorKind, Estimate, Event, Family, Graph, InputFormat, Maximum,
    MaximumAlgorithm, MaximumClique, Outcome, Prunings, ReadOptions, Results, Runtime, Search, Written);
implement!([UnwindSafe + RefUnwindSafe]:
    Algorithm, Column, Contents, Error, ErrorKind, Estimate, Event, Family, Graph, InputFormat, Maximum,
    MaximumAlgorithm, Outcome, Prunings, ReadOptions, Results, Written);
implement!([Debug]: Graph, Results);
implement!([Clone + Debug]: MaximumClique, Runtime, Search);
implement!([Clone + Debug + PartialEq + Default]: ReadOptions);
implement!([Clone + Debug + Eq]: Column, Maximum, Outcome);
implement!([Copy + Debug]: Event, Family);
implement!([Copy + Debug + PartialEq]: Estimate);
implement!([Copy + Debug + Eq]: ErrorKind, InputFormat);
implement!([Copy + Debug + Eq + Default]: Algorithm, Contents, MaximumAlgorithm, Prunings, Written);
implement!([Default]: Runtime);
implement!([Display]: InputFormat);
implement!([std::error::Error + 'static]: Error);
implement!([Serialize]: Contents, Written);
implement!([DeserializeOwned]: Contents);
implement!([Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug]:
    BigCount, Outcome<BigCount>, Results<BigCount>, Setting, SettingValue, VertexWeights, Weight);
implement!([Clone]: VertexWeights);
implement!([Clone + Eq]: Outcome<BigCount>, SettingValue);
implement!([Copy + Eq]: Setting, Weight);
implement!([Display]: BigCount, Weight);
implement!([Clone + Default + Ord + std::hash::Hash + From<u64> + Serialize + DeserializeOwned]: BigCount);
implement!([From<Outcome>]: Outcome<BigCount>);

/// Compiles only while these types are covariant in their lifetime.
fn _shorten<'short, 'long: 'short>(
    all: (Search<'long>, MaximumClique<'long>, Event<'long>),
) -> (Search<'short>, MaximumClique<'short>, Event<'short>) {
    all
}

const _: [ErrorKind; 8] = {
    use ErrorKind::*;
    [Io(io::ErrorKind::NotFound), Input, Damaged, Memory, Conflict, Usage, Incomplete, Overflow]
};

#[test]
fn settings_keep_their_names() {
    use Setting::*;
    let reading = [
        InputFormat,
        Columns,
        Header,
        Delimiter,
        Comment,
        Encoding,
        Member,
        MinWeight,
        MaxWeight,
        AbsWeight,
        WeightColumn,
        Vertices,
    ];
    let searching = [Threads, Memory, TempDir, Algorithm, MinSize, MaxSize, Containing, Limit, Part];
    let answering = [Output, Overwrite, Weights, Count, Top, Maximum];
    let names: Vec<String> =
        reading.into_iter().chain(searching).chain(answering).map(Setting::name).collect();
    assert_eq!(
        names.join(" "),
        "input_format columns header delimiter comment encoding member min_weight max_weight abs_weight \
         weight_column vertices threads memory temp_dir algorithm min_size max_size containing limit part \
         output overwrite weights count top maximum"
    );
    let _ = [SettingValue::Unstated, SettingValue::Switch(true), SettingValue::Text(String::new())];
}

#[test]
fn input_formats_keep_their_names() {
    use InputFormat::*;
    let all: &'static [InputFormat] = InputFormat::ALL;
    let formats =
        [Edges, AdjacencyList, Matrix, MatrixMarket, Metis, Dimacs, Pajek, Gml, GraphMl, Sif, QuickCliques];
    let names = "edges adjlist matrix mtx metis dimacs pajek gml graphml sif quick-cliques";
    let more_formats =
        [Parquet, Xlsx, Npz, Gexf, Xgmml, Json, Dot, Graph6, Sparse6, Dl, Lgl, Ligra, Tgf, Lad, Nde];
    let more_names = "parquet xlsx npz gexf xgmml json dot graph6 sparse6 dl lgl ligra tgf lad nde";
    let names = names.split(' ').chain(more_names.split(' '));
    for (format, name) in formats.into_iter().chain(more_formats).zip(names) {
        let given: &'static str = format.name();
        let parsed: Result<InputFormat, Error> = name.to_uppercase().parse();
        assert_eq!((given, format.to_string().as_str(), parsed.unwrap()), (name, name, format));
        assert!(all.contains(&format));
    }
    assert_eq!("no such format".parse::<InputFormat>().unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn contents_keep_their_names() {
    use Contents::*;
    let names = ["tsv", "packed", "count", "histogram", "parquet"];
    for (contents, name) in [Tsv, Packed, Count, Histogram, Parquet].into_iter().zip(names) {
        let given: &'static str = contents.name();
        assert_eq!((given, serde_json::to_value(contents).unwrap()), (name, name.into()));
        assert_eq!(serde_json::from_value::<Contents>(name.into()).unwrap(), contents);
    }
}

#[test]
fn defaults_and_conversions_hold() {
    assert_eq!((Algorithm::Auto, MaximumAlgorithm::Auto, Contents::Tsv), Default::default());
    assert_eq!(["4", "bait"].map(Column::from), [Column::Number(4usize), Column::Name(String::from("bait"))]);
    assert_eq!(Written::default(), Written { vertices: 0u64, edges: 0u64 });
}
