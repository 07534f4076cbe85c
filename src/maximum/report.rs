//! Hands cliques to the caller's closure as labels, one at a time, from any thread.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::job::{Job, lock};
use crate::error::Result;
use crate::graph::{Labels, Rank};

pub(super) struct Reporter<'a, F> {
    job: &'a Job<'a>,
    mapped: Option<Labels>,
    state: Mutex<State<F>>,
}

struct State<F> {
    receive: F,
    labels: Vec<String>,
    /// Set once the closure must not be called again.
    end: Option<Result<()>>,
}

impl<'a, F: FnMut(&[String]) -> ControlFlow<()>> Reporter<'a, F> {
    pub fn new(job: &'a Job<'a>, receive: F) -> Result<Self> {
        let mapped = job.plan.maps_labels.then(|| job.graph.map_labels(0..job.vertices())).transpose()?;
        Ok(Self { job, mapped, state: Mutex::new(State { receive, labels: Vec::new(), end: None }) })
    }

    pub fn report(&self, vertices: impl Iterator<Item = Rank> + Clone) {
        let State { receive, labels, end } = &mut *lock(&self.state);
        if end.is_none() {
            labels.resize(vertices.clone().count(), String::new());
            let named =
                vertices.zip(labels.iter_mut()).try_for_each(|(vertex, label)| self.name(vertex, label));
            if named.is_err() || receive(labels).is_break() {
                *end = Some(named);
                self.job.halt();
            }
        }
    }

    fn name(&self, vertex: Rank, label: &mut String) -> Result<()> {
        match &self.mapped {
            None => *label = self.job.graph.read_label(vertex)?,
            Some(labels) => {
                label.clear();
                label.push_str(&String::from_utf8_lossy(labels.of(vertex).text(&mut itoa::Buffer::new())));
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        lock(&self.state).end.take().unwrap_or(Ok(()))
    }
}
