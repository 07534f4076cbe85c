//! Rows and columns as a graph. Text, workbooks, Parquet, JSON and data frames all take these steps:
//!
//! 1. `source`: the source becomes a [`Table`], which is its first rows and what it declares about them.
//! 2. `profile`: the facts about each column, each pair of columns and each block of numbers.
//! 3. `known` and `names`: what the header says.
//! 4. `candidates`: every reading that explains the table, with how well the facts support it.
//! 5. `decide`: one reading, or a refusal that lists them. Start there.
//! 6. `readers`: each holds every later row to the reading.
//!
//! `parts` takes those steps once for several files.

mod candidates;
mod decide;
mod known;
pub mod names;
pub mod parts;
pub mod profile;
mod readers;
mod reading;
pub mod source;

pub use decide::{is_evident, plan, plan_alone};
pub use readers::{EdgeList, Reader, TablePlan};
pub use reading::ListLayout;
pub use source::Table;
