//! Cliques that have yet to be listed. Each use lists them again, as tuples or as Arrow.

use std::sync::Arc;

use mce_cliques::{Batch, BigCount, Results, Vertex};
use pyo3::prelude::*;

use crate::errors::Failure;
use crate::job::{Job, Resources};
use crate::question::Query;

#[derive(Clone)]
pub enum Origin {
    Search(Arc<Query>),
    Maximum(Arc<Query>),
    Partition(Arc<Query>),
    /// With the number of draws and the seed.
    Sample(Arc<Query>, u64, u64),
    Results(Arc<Results<BigCount>>),
}

#[pyclass(frozen, module = "mce_cliques._native")]
#[derive(Clone)]
pub struct Listing {
    pub origin: Origin,
    pub resources: Resources,
    pub is_quick: bool,
}

impl Listing {
    pub fn start<V: Vertex>(&self) -> Result<Job<Batch<V>>, Failure> {
        let origin = self.origin.clone();
        Job::start(&self.resources, self.is_quick, move |runtime, send| {
            let listing = match &origin {
                Origin::Search(query) => query.search(runtime).list(),
                Origin::Maximum(query) => query.maximum(runtime).list(),
                Origin::Partition(query) => query.maximum(runtime).partition(),
                Origin::Sample(query, draws, seed) => query.search(runtime).sample(*draws, *seed),
                Origin::Results(results) => results.list(runtime),
            };
            Ok(listing.for_each_batch(send)?)
        })
    }
}
