//! What a DL file says above `data:`.

use super::lexer::DlLexer;
use crate::error::Result;
use crate::input::job::batch::Texts;
use crate::input::job::shown;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum DlLayout {
    #[default]
    FullMatrix,
    UpperHalf,
    LowerHalf,
    /// `from to [weight]`
    EdgeList,
    /// `from to to ...`
    NodeList,
    /// `count to to ...`, for each vertex in turn.
    CountedList,
}

#[derive(Default)]
pub struct DlHeader {
    pub layout: DlLayout,
    /// Of the rows, and of the columns. So are the other pairs.
    pub sizes: [u64; 2],
    pub labels: [Texts; 2],
    pub is_embedded: [bool; 2],
    /// The format or the sizes say that the rows and the columns are different vertices.
    pub states_two_modes: bool,
    /// The size is given as `n=`, which is for one mode.
    pub has_one_size: bool,
    pub lacks_diagonal: bool,
    pub matrices: u64,
    pub matrix_labels: Texts,
}

/// The labels as read are copied into the table of vertices, as ids and as labels.
pub const LABEL_COPIES: usize = 3;
const LABELS: [&str; 2] = ["labels", "labels:"];
const AXES: [&str; 5] = ["row", "col", "column", "matrix", "level"];

impl DlHeader {
    pub fn read(lexer: &mut DlLexer<'_, '_>) -> Result<Self> {
        let mut header = Self { matrices: 1, ..Self::default() };
        let mut sizes = [None; 2];
        if !lexer.eat(&["dl"])? {
            return Err(lexer.scanner.fault("expected `dl` as the first word; add it"));
        }
        while !lexer.is_at(&["data:", "data"]) {
            let line = lexer.line;
            let word = lexer.take()?.to_ascii_lowercase();
            match &word[..] {
                b"n" => {
                    sizes = [Some(lexer.count()?); 2];
                    header.has_one_size = true;
                }
                b"nr" => sizes[0] = Some(lexer.count()?),
                b"nc" => sizes[1] = Some(lexer.count()?),
                b"nm" => header.matrices = lexer.count()?,
                b"format" => header.read_layout(lexer)?,
                b"diagonal" => {
                    header.lacks_diagonal =
                        matches!(&lexer.take()?.to_ascii_lowercase()[..], b"absent" | b"no")
                }
                b"embedded" | b"embedded:" => header.is_embedded = [true; 2],
                b"labels" | b"labels:" if lexer.eat(&["embedded", "embedded:"])? => {
                    header.is_embedded = [true; 2]
                }
                b"labels" | b"labels:" => header.labels[0] = read_labels(lexer)?,
                b"matrix" | b"level" if lexer.eat(&LABELS)? => header.matrix_labels = read_labels(lexer)?,
                b"row" | b"col" | b"column" if lexer.eat(&LABELS)? => {
                    let axis = usize::from(word != b"row");
                    match lexer.eat(&["embedded", "embedded:"])? {
                        true => header.is_embedded[axis] = true,
                        false => header.labels[axis] = read_labels(lexer)?,
                    }
                }
                _ => {
                    let cause = format_args!("expected a keyword of DL, found {}; correct it", shown(&word));
                    return Err(lexer.scanner.text.job.fault_at(line, cause));
                }
            }
        }
        let [Some(rows), Some(columns)] = sizes else {
            return Err(lexer.scanner.fault("the header gives no size; add `n=`, or `nr=` and `nc=`"));
        };
        header.sizes = [rows, columns];
        header.states_two_modes |= rows != columns;
        lexer.is_in_header = false;
        lexer.advance()?;
        Ok(header)
    }

    fn read_layout(&mut self, lexer: &mut DlLexer<'_, '_>) -> Result<()> {
        let name = lexer.take()?.to_ascii_lowercase();
        self.layout = match &name[..] {
            b"fullmatrix" | b"fm" => DlLayout::FullMatrix,
            b"upperhalf" | b"uh" => DlLayout::UpperHalf,
            b"lowerhalf" | b"lh" => DlLayout::LowerHalf,
            b"edgelist" | b"edgelist1" | b"el1" | b"edgelist2" | b"el2" => DlLayout::EdgeList,
            b"nodelist" | b"nodelist1" | b"nl1" | b"nodelist2" | b"nl2" => DlLayout::NodeList,
            b"nodelist1b" | b"nl1b" => DlLayout::CountedList,
            _ => {
                let cause =
                    format_args!("the DL format {} is not read; export it as edgelist1", shown(&name));
                return Err(lexer.scanner.fault(cause));
            }
        };
        self.states_two_modes = name.ends_with(b"2");
        Ok(())
    }
}

/// The words up to the next phrase of the header.
fn read_labels(lexer: &mut DlLexer<'_, '_>) -> Result<Texts> {
    let mut labels = Texts::default();
    while !(lexer.is_at(&["data:", "labels:"])
        || lexer.is_at(&AXES) && lexer.is_before("labels")?
        || lexer.is_at(&["labels"]) && lexer.is_before("embedded")?
        || lexer.is_at(&["format", "diagonal", "nm"]) && lexer.is_before("=")?)
    {
        labels.push(&lexer.take()?);
        lexer.scanner.text.job.check_held("its labels", LABEL_COPIES * labels.bytes())?;
    }
    Ok(labels)
}
