//! Lines back to labels. Most lines start as the one before does, and that start is not split again.

/// Goes through a chunk of whole lines.
pub(crate) struct LineSplitter<'a> {
    line: &'a [u8],
    rest: &'a [u8],
    /// Where each label of `line` ends.
    ends: Vec<usize>,
}

impl<'a> LineSplitter<'a> {
    pub fn new(lines: &'a [u8]) -> Self {
        Self { line: &[], rest: lines, ends: Vec::new() }
    }

    /// Moves to the next line, and gives how many of its first labels are those of the line before.
    #[inline]
    pub fn advance(&mut self) -> Option<usize> {
        let common = common_start(self.line, self.rest);
        while self.ends.last().is_some_and(|&end| end >= common) {
            self.ends.pop();
        }
        let kept = self.ends.len();
        for (at, &byte) in self.rest.iter().enumerate().skip(common) {
            if byte == b'\t' || byte == b'\n' {
                self.ends.push(at);
            }
            if byte == b'\n' {
                self.line = &self.rest[..at];
                self.rest = &self.rest[at + 1..];
                return Some(kept);
            }
        }
        None
    }

    /// The labels of this line after the first `kept`, as it spells them.
    #[inline]
    pub fn labels(&self, kept: usize) -> impl Iterator<Item = &'a [u8]> {
        let mut start = kept.checked_sub(1).map_or(0, |before| self.ends[before] + 1);
        self.ends[kept..].iter().map(move |&end| &self.line[std::mem::replace(&mut start, end + 1)..end])
    }

    /// Without its ending.
    pub fn line(&self) -> &'a [u8] {
        self.line
    }
}

/// How many bytes of `line` start `rest` too.
#[inline]
fn common_start(line: &[u8], rest: &[u8]) -> usize {
    let words = line.as_chunks::<8>().0.iter().zip(rest.as_chunks::<8>().0);
    let mut common = 0;
    for (&own, &other) in words {
        match u64::from_le_bytes(own) ^ u64::from_le_bytes(other) {
            0 => common += 8,
            difference => return common + difference.trailing_zeros() as usize / 8,
        }
    }
    common + line[common..].iter().zip(&rest[common..]).take_while(|(own, other)| own == other).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn kept_and_new_labels_are_those_of_a_plain_split() {
        let mut random = Random::new(1);
        let mut label = |_| ["", "1", "11", "1234567", "12345678", "123456789"][random.below(6) as usize];
        let lines: Vec<Vec<&str>> =
            (0..5000).map(|line| (0..1 + line / 7 % 4).map(&mut label).collect()).collect();
        let text: String = lines.iter().map(|line| line.join("\t") + "\n").collect();
        let mut splitter = LineSplitter::new(text.as_bytes());
        let mut labels = Vec::new();
        for line in lines {
            let kept = splitter.advance().unwrap();
            labels.truncate(kept);
            labels.extend(splitter.labels(kept).map(|label| str::from_utf8(label).unwrap()));
            assert_eq!(labels, line);
        }
        assert_eq!(splitter.advance(), None);
    }
}
