//! All cliques of the wanted sizes, maximal or not. They need no X.
//!
//! Counting uses the pivot tree of Jain and Seshadhri, "The Power of Pivoting for Exact Clique
//! Counting" (2020), and visits none of them. A task stands for all the cliques that hold its chosen
//! vertices and otherwise only its candidates.

mod leaf_tally;
mod listing;
mod pivot_tree;
mod search;
mod small;
mod vertex_shares;
mod weights;

pub(crate) use search::KCliqueSearch;
