//! The window that a compressed stream declares. Neither library tells it when it refuses one.

/// From the header of a zstd frame (RFC 8878, 3.1.1.1).
pub fn of_zstd_frame(frame: &[u8]) -> Option<u64> {
    const SINGLE_SEGMENT: u8 = 1 << 5;
    let &[0x28, 0xb5, 0x2f, 0xfd, flags, descriptor, ..] = frame else { return None };
    if flags & SINGLE_SEGMENT != 0 {
        return zstd::zstd_safe::get_frame_content_size(frame).ok()?;
    }
    let base = 1u64 << (10 + (descriptor >> 3));
    Some(base + base / 8 * u64::from(descriptor & 7))
}

/// The dictionary of the first block of an xz stream, whose last filter is always LZMA2.
pub fn of_xz_stream(stream: &[u8]) -> Option<u64> {
    const LZMA2_WITH_ONE_PROPERTY: [u8; 2] = [0x21, 1];
    let block = stream.get(12..)?;
    let header = block.get(..4 * usize::from(*block.first()?))?;
    let size = header.windows(3).rfind(|filter| filter.starts_with(&LZMA2_WITH_ONE_PROPERTY))?[2];
    (size <= 40).then(|| u64::from(2 | size & 1) << (size / 2 + 11))
}
