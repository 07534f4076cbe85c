//! What the names in a header say about their columns.

/// Words that mark the two ends of an edge, alone or as part of a name.
const ENDS: &str = "source/target src/dst src/trg src/tgt src/dest src/target source/dest source/destination \
    source/sink from/to origin/destination origin/dest orig/dest head/tail parent/child bait/prey send/receive sender/receiver \
    sender/recipient citing/cited follower/followee follower/followed follower/following subject/object ego/alter \
    tf/target regulator/target drug/target mirna/target ligand/receptor init/term caller/callee winner/loser \
    row/col row/column";
/// Marks that also tell other columns apart, and that labels have too.
const MARKS: &str =
    "1/2 a/b u/v i/j x/y 0/1 s/t one/two first/second left/right start/end pre/post in/out home/away";
/// What people call a vertex.
const NOUNS: &str = "node vertex id name label gene protein prot symbol interactor user person people character \
    char actor author member friend entity item word term city airport station country species page paper \
    account player team hero employee student drug disease movie group column col var v n endpoint source target \
    uniprot entrez ensembl neuron cell partner participant company product tag index numeric code number key title \
    iid indv snp level";
/// Things that come in pairs without being the endpoints.
const ATTRIBUTES: &str =
    "date time year lat lon lng weight score type pos degree size color colour taxid organism";
const WEIGHTS: &str =
    "weight weights combinedscore score w wt value confidence strength count similarity correlation";
/// What is measured of a vertex or an edge, and what else is said of a vertex.
const MEASURES: &str = "degree distance dist pvalue pval padj frequency freq expression centrality pagerank";
const VERTEX_ATTRIBUTES: &str = "community cluster module class partition color colour age gender sex";
const NEIGHBOURS: &str = "friend neighbo nbr choice nomin contact alter peer";
const TIMES: &str = "t time timestamp ts date day year";
/// The relations of SIF, and arrows.
const RELATIONS: &str = "pp pd pr rc cr gl pm mp -> -- <-> - interacts";
const INDICES: &str = "unnamed0 index idx id edge edgeid row rowid rownames no nr n x 1 key";

const WIDEST_HEADER: usize = 256;
const LONGEST_NAME: usize = 80;

/// Lower case, with only the letters and digits.
pub fn plain(name: &[u8]) -> String {
    let name = String::from_utf8_lossy(&name[..name.len().min(LONGEST_NAME)]);
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn is_listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|entry| entry == name)
}

/// Whether a plain name is made of nouns for a vertex, as `geneid` and `nodes` are.
fn is_noun(name: &str) -> bool {
    let mut nouns = NOUNS.split(' ');
    nouns.any(|noun| match name.strip_prefix(noun) {
        Some("" | "s") => true,
        Some(rest) => {
            noun.len() > 1 && NOUNS.split(' ').any(|second| second.len() > 1 && rest.starts_with(second))
        }
        None => false,
    })
}

/// Whether this could only be the name of a column of vertices, were it not for labels such as `node1`.
pub fn names_vertices(name: &[u8]) -> bool {
    let last_word = name.rsplit(|byte| b"_ .".contains(byte)).next().unwrap_or(name);
    let name = plain(name);
    is_listed("id code name", &plain(last_word))
        || (name.len() > 1 && is_noun(name.trim_end_matches(|c: char| c.is_ascii_digit())))
}

/// Whether these are the two axes of a place, as `x_pos` and `y_pos` or `lat` and `lon` are.
pub fn are_coordinates(first: &[u8], second: &[u8]) -> bool {
    let [first, second] = [first, second].map(plain);
    let is_angle = |name: &str| is_listed("lat latitude lon long lng longitude", name);
    is_angle(&first) && is_angle(&second)
        || is_listed("x xpos posx xcoord coordx", &first) && first.replace('x', "y") == second
}

/// How surely two names are those of the endpoints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// `p1` and `p2`: only the values can tell.
    Low,
    /// `gene1` and `gene2`: the endpoints, if this is a header.
    Likely,
    /// `source` and `target`.
    High,
}

#[derive(Clone, Copy, Debug)]
pub struct NamePair {
    pub columns: [usize; 2],
    pub certainty: Certainty,
    /// It outranks every other pair.
    pub is_preferred: bool,
    /// A third name goes on where these two stop: `s1`, `s2`, `s3`.
    pub is_in_series: bool,
}

/// Two names that differ only as two ends do.
struct Counterparts {
    columns: [usize; 2],
    /// What they have in common.
    stem: String,
    /// They differ in words such as `source` and `target`, and not just in a mark.
    is_end: bool,
    is_in_series: bool,
}

fn counterparts<'n>(names: impl Iterator<Item = &'n [u8]>) -> Vec<Counterparts> {
    let names: Vec<String> = names.take(WIDEST_HEADER).map(plain).collect();
    let ends = ENDS.split(' ').map(|pair| (pair, true)).chain(MARKS.split(' ').map(|pair| (pair, false)));
    let mut found = Vec::new();
    for ((one, other), is_end) in ends.filter_map(|(pair, is_end)| Some((pair.split_once('/')?, is_end))) {
        let third = [("0", "2"), ("1", "3"), ("a", "c")].into_iter().find(|&(first, _)| first == one);
        for (from, name) in names.iter().enumerate() {
            for (at, _) in name.match_indices(one) {
                let before = &name[..at];
                let after = &name[at + one.len()..];
                let with = |mark| {
                    let partner = [before, mark, after].concat();
                    names.iter().position(|name| *name == partner)
                };
                let Some(to) = with(other) else { continue };
                let is_in_series = third.is_some_and(|(_, third)| with(third).is_some())
                    || one == "1" && with("0").is_some();
                found.push(Counterparts {
                    columns: [from, to],
                    stem: [before, after].concat(),
                    is_end,
                    is_in_series,
                });
            }
        }
    }
    found
}

fn is_attribute(stem: &str) -> bool {
    ATTRIBUTES.split(' ').any(|word| stem.contains(word))
}

/// The pairs of names that could be those of the endpoints, the best first.
pub fn pairs<'n>(names: impl Iterator<Item = &'n [u8]>) -> Vec<NamePair> {
    let judge = |Counterparts { columns, stem, is_end, is_in_series }| {
        let is_vertex = is_noun(&stem) || stem.contains("interactor") || (is_end && stem == "nid");
        let certainty = match stem.as_str() {
            "" if is_end => Certainty::High,
            _ if !is_vertex && is_attribute(&stem) => return None,
            _ if is_vertex && is_end => Certainty::High,
            _ if is_vertex || is_end => Certainty::Likely,
            _ => Certainty::Low,
        };
        let is_preferred = is_end && stem.is_empty();
        Some(NamePair { columns, certainty, is_preferred, is_in_series })
    };
    let mut found: Vec<NamePair> = counterparts(names).into_iter().filter_map(judge).collect();
    found.sort_by_key(|pair| {
        (!pair.is_preferred, pair.certainty == Certainty::Low, pair.columns[0] + pair.columns[1])
    });
    found
}

/// The pair of names with the first of these stems that has one, as `pos` has `POS1` and `POS2`.
pub fn paired(names: &[Vec<u8>], stems: &str) -> Option<[usize; 2]> {
    let counterparts = counterparts(names.iter().map(Vec::as_slice));
    stems
        .split(' ')
        .find_map(|stem| counterparts.iter().find(|counterparts| counterparts.stem == stem))
        .map(|counterparts| counterparts.columns)
}

/// The names that stand twice, as after a join. pandas calls the second `name.1`.
pub fn repeated(names: &[Vec<u8>]) -> Vec<NamePair> {
    let names = &names[..names.len().min(WIDEST_HEADER)];
    let pair = |(from, name): (usize, &Vec<u8>)| {
        let to = (from + 1..names.len())
            .find(|&to| names[to].strip_suffix(b".1").unwrap_or(&names[to]) == name)?;
        let is_vertex = !plain(name).is_empty() && !is_attribute(&plain(name));
        is_vertex.then_some(NamePair {
            columns: [from, to],
            certainty: Certainty::Low,
            is_preferred: false,
            is_in_series: false,
        })
    };
    names.iter().enumerate().filter_map(pair).collect()
}

/// A name without the number at its end, if it has one.
fn numbered_stem(name: &[u8]) -> Option<&[u8]> {
    let stem = name.iter().rposition(|byte| !byte.is_ascii_digit()).map_or(0, |last| last + 1);
    (stem < name.len()).then(|| &name[..stem])
}

/// Whether there are three names or more, and all differ only in a number at the end.
pub fn is_series(names: &[Vec<u8>]) -> bool {
    names.len() > 2
        && names
            .iter()
            .all(|name| numbered_stem(name).is_some_and(|stem| Some(stem) == numbered_stem(&names[0])))
}

/// Each set of columns whose names differ only in a number at the end, as `friend1` and `friend2` do.
pub fn series(names: &[Vec<u8>]) -> Vec<Vec<usize>> {
    let stems: Vec<_> = names.iter().map(|name| numbered_stem(name)).collect();
    let firsts = (0..stems.len().min(WIDEST_HEADER))
        .filter(|&at| stems[at].is_some() && !stems[..at].contains(&stems[at]));
    let members =
        |first: usize| (first..stems.len()).filter(|&at| stems[at] == stems[first]).collect::<Vec<_>>();
    firsts.map(members).filter(|members| members.len() > 1).collect()
}

/// Whether a column of this name holds those whom the row's own vertex chose.
pub fn names_neighbour(name: &[u8]) -> bool {
    let name = plain(name);
    NEIGHBOURS.split(' ').any(|word| name.contains(word))
}

pub fn is_relation(word: &[u8]) -> bool {
    RELATIONS.split(' ').any(|relation| relation.as_bytes() == word)
}

/// Whether this is the first of two names such as `IID1` and `IID2`.
pub fn names_one_end(name: &[u8]) -> bool {
    plain(name)
        .strip_suffix('1')
        .is_some_and(|stem| stem.len() > 2 && !is_listed("col column var", stem) && is_noun(stem))
}

pub fn names_measure(name: &[u8]) -> bool {
    names_weight(name) || is_listed(MEASURES, &plain(name))
}

pub fn names_attribute(name: &[u8]) -> bool {
    is_listed(VERTEX_ATTRIBUTES, &plain(name))
}

pub fn names_time(name: &[u8]) -> bool {
    is_listed(TIMES, &plain(name))
}

/// The names of Cytoscape's columns of `a (pp) b`.
pub fn names_edges(name: &[u8]) -> bool {
    is_listed("name sharedname key edge", &plain(name))
}

pub fn names_weight(name: &[u8]) -> bool {
    name.len() > 2 && name[0] != b'{' && is_listed(WEIGHTS, &plain(name))
}

pub fn names_index(name: &[u8]) -> bool {
    is_listed(INDICES, &plain(name))
}

/// The names that pandas and R give to the index that they add.
pub fn is_added_index(name: &[u8]) -> bool {
    name.is_empty()
        || name == b"#"
        || name.starts_with(b"Unnamed: ")
        || name == b"...1"
        || name.starts_with(b"__index_level_")
}

/// Whether two names are those of Gephi's table of nodes or PLINK's of samples, which come beside the edges.
pub fn is_node_table(first: &[u8], second: &[u8]) -> bool {
    let [first, second] = [first, second].map(plain);
    is_listed("id nodeid", &first) && is_listed("label name", &second) || first == "fid" && second == "iid"
}

/// Whether two labels are the same but for what R does to the name of a column: `1 a` becomes `X1.a`.
pub fn is_same_label(column: &[u8], row: &[u8]) -> bool {
    let plain = |label: &[u8]| label.iter().copied().filter(u8::is_ascii_alphanumeric).collect::<Vec<_>>();
    if column == row {
        return true;
    }
    let column = plain(column);
    let row = plain(row);
    !row.is_empty() && (column == row || matches!(&column[..], [b'X' | b'V', rest @ ..] if rest == row))
}
