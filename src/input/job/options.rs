//! What the user may say about an input, where detection is not enough.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result};

/// How to read an input. The default detects everything.
///
/// ```
/// use mce_cliques::{Column, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.columns = Some([Column::Name("bait".into()), Column::Number(4)]);
/// options.min_weight = Some(0.7);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format.
    pub format: Option<InputFormat>,
    /// The columns of an edge list that hold the endpoints. A name such as `FID1+IID1` joins several.
    pub columns: Option<[Column; 2]>,
    /// Whether the first row of a table is a header.
    pub header: Option<bool>,
    /// The ASCII character between fields. A space stands for any run of spaces and tabs.
    pub delimiter: Option<u8>,
    /// The ASCII characters that start a comment line in a table; empty for none.
    pub comment: Option<String>,
    /// The text encoding, by a name such as `utf-8`, `utf-16le`, `windows-1250` or `shift_jis`.
    pub encoding: Option<String>,
    /// The file to read from an archive, by its path there or its last components.
    /// Also the sheet of a workbook, the matrix of a DL file, or the number of a line of graph6.
    pub member: Option<String>,
    /// The vertex attribute that gives the labels, in the formats whose vertices have attributes.
    pub label: Option<String>,
    /// Keep only edges at least this heavy. The endpoints of the others stay as vertices.
    pub min_weight: Option<f64>,
    /// Keep only edges at most this heavy, as for distances and p-values.
    pub max_weight: Option<f64>,
    /// Compare the absolute value of a weight with those bounds, as for correlations.
    pub abs_weight: bool,
    /// The column, or else the attribute, that holds the weight.
    pub weight_column: Option<Column>,
    /// Where weights are read, drop an edge whose weight is missing instead of refusing the input.
    pub drop_missing: bool,
    /// Keep each edge's weight, for [`Search::best`](crate::Search::best): its absolute value with `abs_weight`,
    /// and the largest of a repeated edge. A missing or infinite weight is then an error.
    pub keep_weights: bool,
    /// Keep an edge only when both directions are listed.
    pub mutual: bool,
    /// A file with a label a line. The graph has exactly these vertices, and an edge with another end is dropped.
    pub vertices: Option<PathBuf>,
}

/// A column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// By its place, counted from 1.
    Number(usize),
    /// By its name in the header, in any letter case.
    Name(String),
}

/// Digits give a number, and anything else a name.
impl From<&str> for Column {
    fn from(text: &str) -> Self {
        let text = text.trim();
        text.parse().map_or_else(|_| Self::Name(text.to_owned()), Self::Number)
    }
}

/// A way to write a graph down. It parses from and displays as its [name](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// An edge a row: SNAP, KONECT, CSV, TSV and the like.
    Edges,
    /// A vertex and its neighbours a row.
    AdjacencyList,
    /// A square table in which a cell other than zero is an edge.
    Matrix,
    /// Matrix Market, coordinate or array.
    MatrixMarket,
    /// The graph files of METIS and the tenth DIMACS challenge.
    Metis,
    /// DIMACS as text or binary, its shortest-path form, and PACE.
    Dimacs,
    /// Pajek networks.
    Pajek,
    /// The Graph Modelling Language.
    Gml,
    /// GraphML.
    GraphMl,
    /// Cytoscape's simple interaction format.
    Sif,
    /// The input of Eppstein and Strash's quick-cliques.
    QuickCliques,
    /// Apache Parquet, as a table of edges.
    Parquet,
    /// A sheet of an Excel workbook, as a table.
    Xlsx,
    /// A sparse matrix as SciPy saves it.
    Npz,
    /// Gephi's GEXF.
    Gexf,
    /// Cytoscape's XGMML.
    Xgmml,
    /// JSON with nodes and edges: node-link data, Cytoscape's, CX and the like.
    Json,
    /// Graphviz's DOT.
    Dot,
    /// nauty's graph6 and digraph6.
    Graph6,
    /// nauty's sparse6.
    Sparse6,
    /// UCINET DL.
    Dl,
    /// The Large Graph Layout format.
    Lgl,
    /// The adjacency graphs of Ligra and PBBS, as text.
    Ligra,
    /// The Trivial Graph Format.
    Tgf,
    /// The LAD format of subgraph solvers.
    Lad,
    /// Nodes, their degrees and then edges.
    Nde,
    /// WebGraph's BV format: `NAME.graph`, with `NAME.properties` beside it.
    WebGraph,
}

impl InputFormat {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Edges,
        Self::AdjacencyList,
        Self::Matrix,
        Self::MatrixMarket,
        Self::Metis,
        Self::Dimacs,
        Self::Pajek,
        Self::Gml,
        Self::GraphMl,
        Self::Sif,
        Self::QuickCliques,
        Self::Parquet,
        Self::Xlsx,
        Self::Npz,
        Self::Gexf,
        Self::Xgmml,
        Self::Json,
        Self::Dot,
        Self::Graph6,
        Self::Sparse6,
        Self::Dl,
        Self::Lgl,
        Self::Ligra,
        Self::Tgf,
        Self::Lad,
        Self::Nde,
        Self::WebGraph,
    ];

    /// The name that `--input-format` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Edges => "edges",
            Self::AdjacencyList => "adjlist",
            Self::Matrix => "matrix",
            Self::MatrixMarket => "mtx",
            Self::Metis => "metis",
            Self::Dimacs => "dimacs",
            Self::Pajek => "pajek",
            Self::Gml => "gml",
            Self::GraphMl => "graphml",
            Self::Sif => "sif",
            Self::QuickCliques => "quick-cliques",
            Self::Tgf => "tgf",
            Self::Lad => "lad",
            Self::Nde => "nde",
            Self::Parquet => "parquet",
            Self::Xlsx => "xlsx",
            Self::Npz => "npz",
            Self::Gexf => "gexf",
            Self::Xgmml => "xgmml",
            Self::Json => "json",
            Self::Dot => "dot",
            Self::Graph6 => "graph6",
            Self::Sparse6 => "sparse6",
            Self::Dl => "dl",
            Self::Lgl => "lgl",
            Self::Ligra => "ligra",
            Self::WebGraph => "webgraph",
        }
    }
}

impl fmt::Display for InputFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for InputFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        known.copied().ok_or_else(|| Error::new(ErrorKind::Usage, format_args!("unknown format \"{name}\"")))
    }
}
