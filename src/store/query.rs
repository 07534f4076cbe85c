//! What a search was asked, as the manifest keeps it.

use serde::{Deserialize, Serialize};

use crate::problems::SizeRange;

/// Which cliques are wanted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Query {
    pub sizes: SizeRange,
    /// Labels, sorted and distinct.
    pub containing: Vec<String>,
    pub limit: Option<u64>,
    /// Whether they need not be maximal. Left out when false, so that such a query keeps its id.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub all_cliques: bool,
}
