//! Figures from Tables 1 to 5 of Eppstein and Strash, "Listing All Maximal Cliques in Large Sparse
//! Real-World Graphs" (2011), measured by them on a 2.53 GHz Core i5.

/// The paper prints "< 0.01", or that the algorithm could not run.
const NONE: f64 = f64::NAN;

/// A graph's name here, and the paper's count and its seconds for tomita, maxdegree, hybrid and degen.
pub const ROWS: &[(&str, u64, [f64; 4])] = &[
    ("karate", 39, [NONE; 4]),
    ("dolphins", 84, [NONE; 4]),
    ("power", 5_687, [0.29, NONE, 0.01, 0.01]),
    ("polbooks", 199, [NONE; 4]),
    ("word_adjacencies", 303, [NONE; 4]),
    ("football", 281, [NONE; 4]),
    ("lesmiserables", 59, [NONE; 4]),
    ("netscience", 741, [0.02, NONE, NONE, NONE]),
    ("polblogs", 49_884, [0.08, 0.28, 0.18, 0.12]),
    ("astro-ph", 15_794, [3.44, 0.19, 0.22, 0.23]),
    ("biogrid-mouse", 1_523, [0.01, NONE, NONE, NONE]),
    ("biogrid-worm", 5_652, [0.14, 0.01, 0.01, 0.01]),
    ("biogrid-plant", 2_302, [0.02, NONE, NONE, NONE]),
    ("biogrid-fruitfly", 21_995, [0.62, 0.03, 0.03, 0.04]),
    ("biogrid-human", 23_863, [1.06, 0.03, 0.05, 0.05]),
    ("biogrid-fission-yeast", 28_520, [0.06, 0.12, 0.09, 0.07]),
    ("biogrid-yeast", 738_613, [1.74, 11.37, 4.22, 2.17]),
    ("foldoc", 39_590, [2.16, 0.11, 0.14, 0.13]),
    ("web-NotreDame", 495_947, [NONE, 1.80, 1.81, 2.12]),
    ("email-Enron", 226_859, [31.96, 2.78, 1.30, 0.90]),
    ("wiki-Vote", 459_002, [0.96, 4.21, 2.10, 1.14]),
    ("soc-Slashdot0902", 890_041, [NONE, 7.81, 4.20, 2.58]),
    ("soc-Epinions1", 1_775_074, [NONE, 27.87, 9.24, 4.78]),
    ("moon-moser-30", 59_049, [0.04, 0.04, 0.06, 0.04]),
    ("moon-moser-45", 14_348_907, [7.50, 15.11, 20.36, 10.21]),
    ("MANN_a9", 590_887, [0.44, 0.88, 0.90, 0.53]),
    ("brock200_2", 431_586, [0.55, 2.95, 2.61, 1.22]),
    ("c-fat200-5", 7, [0.01; 4]),
    ("c-fat500-10", 8, [0.04, 0.04, 0.09, 0.12]),
    ("hamming6-2", 1_281_402, [1.36, 4.22, 4.15, 2.28]),
    ("hamming6-4", 464, [NONE; 4]),
    ("johnson8-4-4", 114_690, [0.13, 0.35, 0.40, 0.24]),
    ("johnson16-2-4", 2_027_025, [5.97, 27.05, 31.04, 12.17]),
    ("keller4", 10_284_321, [5.98, 24.97, 26.09, 11.53]),
    ("p_hat300-1", 58_176, [0.07, 0.29, 0.25, 0.15]),
    ("p_hat300-2", 79_917_408, [91.31, 869.34, 371.72, 163.16]),
];
