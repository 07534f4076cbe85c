//! The processor that the figures are for.

use std::num::NonZeroUsize;

fn field(name: &str) -> Option<String> {
    let cpuinfo = std::fs::read_to_string("/proc/cpuinfo").ok()?;
    cpuinfo.lines().find_map(|line| Some(line.strip_prefix(name)?.split_once(':')?.1.trim().to_owned()))
}

fn has(flag: &str) -> bool {
    field("flags").is_some_and(|flags| flags.split(' ').any(|present| present == flag))
}

pub fn has_avx2() -> bool {
    has("avx2")
}

/// The processors with these have the rest of what mce's AVX-512 form needs.
pub fn has_avx512() -> bool {
    has("avx512_vbmi2") && has("avx512_bitalg") && has("gfni")
}

pub fn describe() -> String {
    let vectors = [(has_avx512(), ", AVX-512"), (has_avx2(), ", AVX2")].into_iter().find(|&(has, _)| has);
    format!(
        "{}, {} cores{}",
        field("model name").as_deref().unwrap_or(std::env::consts::ARCH),
        std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
        vectors.map_or("", |(_, name)| name)
    )
}
