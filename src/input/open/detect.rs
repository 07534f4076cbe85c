//! Which format a text is in. The formats that mark themselves come first, and tables last.

use crate::error::{Message, Result, Setting, message};
use crate::input::InputFormat;
use crate::input::bytes::foreign;
use crate::input::bytes::text::Sample;
use crate::input::formats::gexf::{self, XmlDialect};
use crate::input::formats::unmarked::Unmarked;
use crate::input::formats::{
    FormatPlan, dimacs, dl, dot, gml, graph6, json, lgl, ligra, matrix_market, metis, pajek, quick_cliques,
};
use crate::input::job::ReadJob;
use crate::input::table;
use crate::input::table::parts::Parts;

pub enum Detected {
    Graph(FormatPlan),
    /// With the cause and the remedy.
    NotAGraph(Message),
}

pub fn format(job: &ReadJob<'_>, sample: Sample<'_>) -> Result<Detected> {
    let options = job.options;
    if let Some(parts) = Parts::of(job).filter(|_| !job.is_in_archive() && is_plain_table(job, sample))
        && let Some(body) = parts.body(table::Table::of_text(job, sample))
    {
        return Ok(Detected::Graph(FormatPlan::Part(body)));
    }
    let may_be_table = matches!(
        options.format,
        None | Some(
            InputFormat::Json | InputFormat::Edges | InputFormat::AdjacencyList | InputFormat::Matrix
        )
    );
    if let Some(form) = json::table::form(job, sample).filter(|_| may_be_table) {
        return Ok(Detected::Graph(FormatPlan::JsonTable(form)));
    }
    if let Some(reason) = foreign::not_a_graph(sample).filter(|_| {
        options.format != Some(InputFormat::Json)
            && !json::is_start(sample)
            && !table::source::brackets::are_used(sample)
    }) {
        return Ok(Detected::NotAGraph(reason.into()));
    }
    if sample.text.trim_ascii().is_empty() && sample.is_whole && job.is_in_archive() {
        return Ok(Detected::NotAGraph("the file is empty; download it again".into()));
    }
    let format = options.stated_format().or_else(|| marked(job, sample));
    if let Some(unmarked) = Unmarked::detect(job, sample, format)? {
        return Ok(Detected::Graph(FormatPlan::Unmarked(unmarked)));
    }
    let mut format = format.or_else(|| hinted(job, sample));
    if format.is_none() && (options.header, options.delimiter, &options.comment) == (None, None, &None) {
        format = match lgl::is_start(job, sample) {
            Ok(is_lgl) => is_lgl.then_some(InputFormat::Lgl).or_else(|| graph6::detect(job, sample)),
            Err(doubt) => return Ok(Detected::NotAGraph(doubt)),
        };
    }
    if let (None, Some(name)) = (format, foreign::other_format(sample)) {
        return Ok(Detected::NotAGraph(message![
            "this is {name}, which is not read; export it as GraphML, GML or CSV"
        ]));
    }
    Ok(Detected::Graph(match format {
        Some(InputFormat::MatrixMarket) => FormatPlan::MatrixMarket,
        Some(InputFormat::Metis) => FormatPlan::Metis,
        Some(InputFormat::Dimacs) => FormatPlan::Dimacs,
        Some(InputFormat::Pajek) => FormatPlan::Pajek,
        Some(InputFormat::Gml) => FormatPlan::Gml,
        Some(InputFormat::GraphMl) => FormatPlan::GraphMl,
        Some(InputFormat::QuickCliques) => FormatPlan::QuickCliques,
        Some(InputFormat::Gexf) => FormatPlan::Gexf(XmlDialect::Gexf),
        Some(InputFormat::Xgmml) => FormatPlan::Gexf(XmlDialect::Xgmml),
        Some(InputFormat::Json) => FormatPlan::Json,
        Some(InputFormat::Dot) => FormatPlan::Dot,
        Some(InputFormat::Graph6 | InputFormat::Sparse6) => FormatPlan::Graph6,
        Some(InputFormat::Dl) => FormatPlan::Dl,
        Some(InputFormat::Lgl) => FormatPlan::Lgl,
        Some(InputFormat::Ligra) => FormatPlan::Ligra,
        Some(binary @ (InputFormat::Parquet | InputFormat::Xlsx | InputFormat::Npz)) => {
            return Ok(Detected::NotAGraph(message!["this is text; drop ", Setting::InputFormat.to(binary)]));
        }
        _ => match table::plan(table::Table::of_text(job, sample), format)? {
            Ok(table) => FormatPlan::Table(table),
            Err(reason) => return Ok(Detected::NotAGraph(reason)),
        },
    }))
}

/// Whether this is delimited text with no mark of another format, and so may be one of the parts of a table.
pub fn is_plain_table(job: &ReadJob<'_>, sample: Sample<'_>) -> bool {
    let stated = job.options.stated_format();
    matches!(
        stated.or_else(|| marked(job, sample)).or_else(|| hinted(job, sample)),
        None | Some(InputFormat::Edges | InputFormat::AdjacencyList)
    ) && foreign::not_a_graph(sample).or_else(|| foreign::other_format(sample)).is_none()
        && matches!(Unmarked::detect(job, sample, stated), Ok(None))
        && (stated.is_some()
            || matches!(lgl::is_start(job, sample), Ok(false)) && graph6::detect(job, sample).is_none())
}

/// The format that the content shows.
fn marked(job: &ReadJob<'_>, sample: Sample<'_>) -> Option<InputFormat> {
    let is_table = job.options.header.is_some();
    Some(match foreign::root_element(sample.text.trim_ascii_start()) {
        Some(root) if root == "graphml" => InputFormat::GraphMl,
        Some(root) if root == "gexf" => InputFormat::Gexf,
        Some(root) if root == "graph" && gexf::is_xgmml(job, sample) => InputFormat::Xgmml,
        _ if json::is_start(sample) => InputFormat::Json,
        _ if dot::is_start(sample) => InputFormat::Dot,
        _ if dl::is_start(sample) => InputFormat::Dl,
        _ if ligra::is_start(sample) => InputFormat::Ligra,
        _ if matrix_market::is_start(job, sample) => InputFormat::MatrixMarket,
        _ if pajek::is_start(sample) => InputFormat::Pajek,
        _ if gml::is_start(sample) => InputFormat::Gml,
        _ if dimacs::is_start(sample) => InputFormat::Dimacs,
        _ if !is_table && quick_cliques::is_start(sample) => InputFormat::QuickCliques,
        _ if !is_table && metis::is_start(job, sample) => InputFormat::Metis,
        _ => return None,
    })
}

/// The format that the name suggests, among those that have no mark.
fn hinted(job: &ReadJob<'_>, sample: Sample<'_>) -> Option<InputFormat> {
    let has_only_pairs = || sample.lines().all(|line| crate::input::bytes::text::words(line).count() <= 2);
    if job.is_named(&["sif"]) && !has_only_pairs() {
        Some(InputFormat::Sif)
    } else {
        job.is_named(&["adjlist"]).then_some(InputFormat::AdjacencyList)
    }
}
