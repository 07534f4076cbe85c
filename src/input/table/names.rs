//! What the names in a header say about their columns.

/// Words that mark the two ends of an edge, alone or as part of a name.
const ENDS: &str = "source/target src/dst src/trg src/tgt src/dest src/target source/dest source/destination \
    source/sink from/to origin/destination origin/dest orig/dest head/tail parent/child bait/prey sender/receiver \
    sender/recipient citing/cited follower/followee follower/followed follower/following subject/object ego/alter \
    tf/target regulator/target drug/target mirna/target ligand/receptor init/term caller/callee winner/loser";
/// Marks that also tell other columns apart, and that labels have too.
const MARKS: &str =
    "1/2 a/b u/v i/j x/y 0/1 s/t one/two first/second left/right start/end pre/post in/out home/away";
/// What people call a vertex.
const NOUNS: &str = "node vertex id name label gene protein prot symbol interactor user person people character \
    char actor author member friend entity item word term city airport station country species page paper \
    account player team hero employee student drug disease movie group column col var v n endpoint source target \
    uniprot entrez ensembl neuron cell partner participant company product tag index numeric code number key title";
/// Things that come in pairs without being the endpoints.
const ATTRIBUTES: &str =
    "date time year lat lon lng weight score type pos degree size color colour taxid organism";
const WEIGHTS: &str =
    "weight weights combinedscore score w wt value confidence strength count similarity correlation";
const INDICES: &str = "unnamed0 index idx id edge edgeid row rowid rownames no nr n x 1 key";

const WIDEST_HEADER: usize = 256;
const LONGEST_NAME: usize = 80;

/// Lower case, with only the letters and digits.
pub fn plain(name: &[u8]) -> String {
    let name = String::from_utf8_lossy(&name[..name.len().min(LONGEST_NAME)]);
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn is_listed(list: &str, name: &str) -> bool {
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
pub struct Pair {
    pub columns: [usize; 2],
    pub certainty: Certainty,
}

/// The pairs of names that differ only as two ends do, the best first.
pub fn pairs<'n>(names: impl Iterator<Item = &'n [u8]>) -> Vec<Pair> {
    let names: Vec<String> = names.take(WIDEST_HEADER).map(plain).collect();
    let ends = ENDS.split(' ').map(|pair| (pair, true)).chain(MARKS.split(' ').map(|pair| (pair, false)));
    let mut found = Vec::new();
    for ((one, other), is_end) in ends.filter_map(|(pair, is_end)| Some((pair.split_once('/')?, is_end))) {
        for (from, name) in names.iter().enumerate() {
            for (at, _) in name.match_indices(one) {
                let (before, after) = (&name[..at], &name[at + one.len()..]);
                let partner = [before, other, after].concat();
                let Some(to) = names.iter().position(|name| *name == partner) else { continue };
                let stem = [before, after].concat();
                let is_vertex = is_noun(&stem) || stem.contains("interactor") || (is_end && stem == "nid");
                let certainty = match stem.as_str() {
                    "" if is_end => Certainty::High,
                    _ if !is_vertex && ATTRIBUTES.split(' ').any(|word| stem.contains(word)) => continue,
                    _ if is_vertex && is_end => Certainty::High,
                    _ if is_vertex || is_end => Certainty::Likely,
                    _ => Certainty::Low,
                };
                // Of BioGRID's five pairs, only its own ids are never missing and never shared by two genes.
                let is_preferred = stem.starts_with("biogridid") || (is_end && stem.is_empty());
                found.push((
                    (!is_preferred, certainty == Certainty::Low, from + to),
                    Pair { columns: [from, to], certainty },
                ));
            }
        }
    }
    found.sort_by_key(|&(rank, _)| rank);
    found.into_iter().map(|(_, pair)| pair).collect()
}

/// The column whose name is likeliest to be that of the weight.
pub fn weight(names: &[Vec<u8>], ends: [usize; 2]) -> Option<usize> {
    let named = |wanted: &str| {
        (0..names.len()).find(|column| !ends.contains(column) && plain(&names[*column]) == wanted)
    };
    WEIGHTS.split(' ').find_map(named)
}

pub fn names_weight(name: &[u8]) -> bool {
    name.len() > 2 && name[0] != b'{' && is_listed(WEIGHTS, &plain(name))
}

pub fn names_index(name: &[u8]) -> bool {
    is_listed(INDICES, &plain(name))
}

/// The names that pandas and R give to the index that they add.
pub fn is_added_index(name: &[u8]) -> bool {
    name.is_empty() || name == b"#" || name.starts_with(b"Unnamed: ") || name == b"...1"
}

/// Whether two names are those of Gephi's table of nodes, which comes beside the table of edges.
pub fn is_node_table(first: &[u8], second: &[u8]) -> bool {
    is_listed("id nodeid", &plain(first)) && is_listed("label name", &plain(second))
}
