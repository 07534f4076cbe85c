//! A compact set of labels.

use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

/// Distinct byte strings, end to end, numbered in the order added.
#[derive(Default)]
pub struct TextSet {
    text: Vec<u8>,
    ends: Vec<usize>,
    places: HashTable<u32>,
    hasher: RandomState,
}

impl TextSet {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, place: usize) -> &[u8] {
        slice(&self.text, &self.ends, place)
    }

    pub fn find(&self, text: &[u8]) -> Option<usize> {
        let found = self.places.find(self.hasher.hash_one(text), |&place| self.get(place as usize) == text);
        found.map(|&place| place as usize)
    }

    /// `text` must be new.
    pub fn push(&mut self, text: &[u8]) {
        let place = self.len() as u32;
        self.text.extend_from_slice(text);
        self.ends.push(self.text.len());
        let hash = |&place: &u32| self.hasher.hash_one(slice(&self.text, &self.ends, place as usize));
        self.places.insert_unique(hash(&place), place, hash);
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + 8 * self.ends.len() + self.places.allocation_size()
    }
}

fn slice<'t>(text: &'t [u8], ends: &[usize], place: usize) -> &'t [u8] {
    &text[place.checked_sub(1).map_or(0, |before| ends[before])..ends[place]]
}
