//! A program that uses every public item, with its types spelled out.

mod calls;
mod questions;
mod types;
