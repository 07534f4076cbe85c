//! The layouts that a tool's header identifies. A name is a stem that two columns share, as `iid` is of
//! `IID1` and `IID2`, and a list of names has its alternatives between spaces.

use super::names;

pub struct KnownLayout {
    ends: &'static str,
    /// A label counts only within these columns, as a person's does within a family.
    scopes: &'static [&'static str],
    /// Whether a label stands alone for as long as it keeps to one scope.
    pub may_stand_alone: bool,
}

const CHROMOSOMES: &str = "chr chrom chromosome scaffold contig";
const POSITIONS: &str = "pos bp position start";

/// The first that matches is taken.
pub const LAYOUTS: [KnownLayout; 4] = [
    // The relatives of PLINK and KING.
    KnownLayout { ends: "iid id", scopes: &["fid famid family"], may_stand_alone: true },
    // PLINK's linkage.
    KnownLayout {
        ends: "snp id rsid variant marker",
        scopes: &[CHROMOSOMES, POSITIONS],
        may_stand_alone: true,
    },
    // vcftools' linkage, and BEDPE.
    KnownLayout { ends: POSITIONS, scopes: &[CHROMOSOMES], may_stand_alone: false },
    // Of BioGRID's five pairs, only its own ids are never missing and never shared by two genes.
    KnownLayout { ends: "biogrididinteractor biogridid", scopes: &[], may_stand_alone: true },
];

impl KnownLayout {
    /// The columns of the ends, and those of each scope. One column may be the scope of both ends.
    pub fn columns(&self, header: &[Vec<u8>]) -> Option<([usize; 2], Vec<[usize; 2]>)> {
        let scope = |stems: &&str| {
            let single = || header.iter().position(|name| names::is_listed(stems, &names::plain(name)));
            names::paired(header, stems).or_else(|| single().map(|column| [column; 2]))
        };
        Some((names::paired(header, self.ends)?, self.scopes.iter().map(scope).collect::<Option<_>>()?))
    }
}

/// Whether this is the header of SIF as Pathway Commons extends it.
pub fn is_extended_sif(header: [&[u8]; 2]) -> bool {
    header.map(names::plain) == ["participanta", "participantb"]
}
