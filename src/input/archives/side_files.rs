//! The files of an archive that their names show to be no graph.

/// What an operating system or an editor leaves in a folder.
pub fn is_system_file(path: &str) -> bool {
    path.split('/').any(|part| {
        let hidden = part.starts_with('.') && part != "." && part != "..";
        let known =
            ["__macosx", "thumbs.db", "desktop.ini"].iter().any(|name| part.eq_ignore_ascii_case(name));
        hidden || known || part.starts_with("~$") || part.ends_with('~')
    })
}

/// Documentation, or a table about the vertices, as publishers name them.
pub fn is_side_file(path: &str) -> bool {
    const DOCUMENTS: &str = "readme license licence copying citation citing changelog authors notice manifest \
        md5sums sha256sums checksums";
    const EXTENSIONS: &str = "md rst html htm pdf doc docx rtf tex bib png jpg jpeg gif svg eps yml yaml toml \
        py r m sh ipynb log md5 sha1 sha256 clu vec per nam cls co xy xyz coord coords feat egofeat featnames \
        circles content types properties pt";
    const TABLES: &str = "nodes nodelist vertices labels label nodename names features attributes attrs target \
        meta metadata coord coords coordinates communities cmty groups idx indicator info description";
    let name = path.rsplit('/').next().unwrap_or(path).to_ascii_lowercase();
    let listed = |list: &str, word: &str| list.split(' ').any(|entry| entry == word);
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    let last_word = |text: &str| listed(TABLES, text.rsplit(['_', '-', '.', ' ']).next().unwrap_or(text));
    let says_graph =
        name.starts_with("out.") || listed("gml graphml net paj edges edgelist sif clq", extension);
    let is_table =
        last_word(extension) || (last_word(stem) && !stem.contains("edge") && !stem.contains("source"));
    // Graph benchmarks come with features, with splits for training, and with the right answers.
    let is_benchmark_table = path.split('/').rev().skip(1).any(|folder| listed("split mapping", folder))
        || ["num-edge-list", "release_v"].iter().any(|start| name.starts_with(start))
        || ["node-", "node_"].iter().any(|start| name.starts_with(start) && path.contains("raw/"))
        || ["edge-", "edge_"].iter().any(|start| {
            name.strip_prefix(start)
                .is_some_and(|rest| listed("feat.csv weight.csv year.csv reltype.csv", rest))
        })
        || extension.is_empty()
            && listed("bfs cdlp lcc pr sssp wcc", name.rsplit_once('-').map_or("", |(_, last)| last));
    is_benchmark_table
        || !says_graph
            && (listed(DOCUMENTS, name.split(['.', '_', '-']).next().unwrap_or_default())
                || listed(EXTENSIONS, extension)
                || ["meta.", "ent.", "rel."].iter().any(|start| name.starts_with(start))
                || [".mtx"].iter().any(|end| {
                    name.strip_suffix(end).is_some_and(|stem| stem.ends_with("_b") || stem.ends_with("_x"))
                })
                || is_table)
}
