//! How a search in slices divides its memory, and where its rows wait.

use std::io;
use std::ops::Range;

use crate::engine::setup::Engine;
use crate::error::{MIB, Result};
use crate::graph::{BLOCK_BYTES, Side};
use crate::runtime::spill_room;
use crate::subproblem::spill::{Lane, Store, Window, WindowLimits};

/// Windows get a small share of the memory, since every byte that they take makes the slices smaller.
const SPACE_PER_WINDOW_BYTE: u64 = 24;
const LEAST_WINDOW_BYTES: u64 = 128 << 10;
const MOST_WINDOW_BYTES: u64 = 8 * MIB;
/// A batch's offsets have 32 bits.
const MOST_BATCH_BYTES: u64 = 1 << 31;
/// What is kept in memory for each window of a range is about a tenth of this.
const SPACE_PER_WINDOW: u64 = 4096;

pub(super) struct Layout {
    pub lanes: usize,
    pub window_bytes: u64,
    /// What a slice and the batches take by turns, and with them a store that is in memory.
    space: u64,
    /// `None` keeps the rows in memory.
    disk_room: Option<u64>,
}

impl Layout {
    /// With no room on disk.
    pub fn new(engine: &Engine<'_>, space: u64) -> Self {
        // Beyond one for each thread, so that the cores have work while some lanes wait for the disk.
        let lanes = (engine.threads() as u64 + 2).min(space / (2 * MIB)).max(2);
        let least_window = LEAST_WINDOW_BYTES.min(space / 8);
        let window_bytes = (space / SPACE_PER_WINDOW_BYTE / lanes).clamp(least_window, MOST_WINDOW_BYTES);
        let taken =
            lanes * Lane::bytes(window_bytes, engine.graph.degeneracy()) + 4 * BLOCK_BYTES + space / 32;
        Self { lanes: lanes as usize, window_bytes, space: space - taken.min(space / 2), disk_room: None }
    }

    /// Takes as much of the temp folder as the graph file's size, or says why that is no use.
    pub fn use_temp_folder(&mut self, engine: &Engine<'_>) -> io::Result<()> {
        let most = engine.graph.shape().file_bytes().max(self.space).min(engine.runtime.tuning.spill_bytes);
        self.use_disk(spill_room(&engine.runtime.temp_dir)?.min(most))
    }

    /// Gives up the disk if memory holds more than `room`.
    pub fn use_disk(&mut self, room: u64) -> io::Result<()> {
        self.disk_room = Some(room).filter(|&room| room > self.space / 2);
        self.disk_room.map(drop).ok_or_else(|| io::Error::other("it has too little room"))
    }

    pub fn is_on_disk(&self) -> bool {
        self.disk_room.is_some()
    }

    /// The most that a store holds.
    pub fn room(&self) -> u64 {
        self.disk_room.unwrap_or(self.space / 2)
    }

    pub fn new_store(&self, engine: &Engine<'_>) -> io::Result<Store> {
        match self.disk_room {
            Some(room) => Store::in_folder(&engine.runtime.temp_dir, room),
            None => Store::in_memory(self.room()),
        }
    }

    /// For the batches that are loaded and not yet searched.
    pub fn batch_space(&self) -> u64 {
        if self.is_on_disk() { self.space } else { self.space - self.room() }
    }

    pub fn limits(&self) -> WindowLimits {
        let root_bytes = self.batch_space().min(MOST_BATCH_BYTES) as usize;
        WindowLimits { window_bytes: (self.window_bytes as usize).min(root_bytes / 3), root_bytes }
    }

    /// Tells of each window in turn whether the range takes it. It takes one at least, and otherwise
    /// `stretch` times what the store is sure to hold.
    pub fn range_limit(&self, stretch: f64) -> impl FnMut(&Window) -> bool + use<> {
        let most_windows = (self.space / SPACE_PER_WINDOW).max(64);
        let mut room = self.room() as f64 * stretch;
        let mut windows = 0;
        move |window| {
            room -= window.most_spilled() as f64;
            windows += 1;
            windows == 1 || (room >= 0.0 && windows <= most_windows)
        }
    }

    /// Cuts the later lists from `first` on into as few slices as fit. The labels make way for them.
    pub fn slices(&self, engine: &Engine<'_>, mut first: u32) -> Result<Vec<Range<u32>>> {
        let end = engine.graph.shape().vertices;
        let mut slices = Vec::new();
        while first < end {
            let slice =
                engine.graph.window(Side::Later, first..end, self.batch_space() + engine.label_bytes())?;
            first = slice.end;
            slices.push(slice);
        }
        Ok(slices)
    }
}
