//! The entities of HTML 4 that stand for letters and punctuation, as GML writes all but ASCII.

/// Each run of names stands for the characters from its first on. A dash marks a gap.
const RUNS: [(char, &str); 14] = [
    ('"', "quot - - - amp apos"),
    ('<', "lt - gt"),
    (
        '\u{a0}',
        "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 \
        acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde \
        Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute \
        Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde \
        auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute \
        ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml",
    ),
    ('Œ', "OElig oelig"),
    ('Š', "Scaron scaron"),
    ('Ÿ', "Yuml"),
    (
        '\u{391}',
        "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho - Sigma Tau \
        Upsilon Phi Chi Psi Omega",
    ),
    (
        'α',
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigmaf sigma \
        tau upsilon phi chi psi omega",
    ),
    ('\u{2013}', "ndash mdash - - - lsquo rsquo sbquo - ldquo rdquo bdquo - dagger Dagger bull - - - hellip"),
    ('‰', "permil - prime Prime"),
    ('€', "euro"),
    ('™', "trade"),
    ('←', "larr uarr rarr darr harr"),
    ('\u{2212}', "minus"),
];
/// With its semicolon.
const LONGEST_NAME: usize = 10;

/// Resolves entities such as `&uuml;` and `&#233;`. Any other `&` stays as it is.
pub fn resolved(value: &[u8]) -> Vec<u8> {
    let mut pieces = value.split(|&byte| byte == b'&');
    let mut text = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        let end = piece.iter().take(LONGEST_NAME).position(|&byte| byte == b';');
        let (character, rest) =
            end.and_then(|end| Some((character(&piece[..end])?, &piece[end + 1..]))).unwrap_or(('&', piece));
        text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        text.extend_from_slice(rest);
    }
    text
}

fn character(name: &[u8]) -> Option<char> {
    let name = str::from_utf8(name).ok().filter(|&name| name != "-")?;
    let code = match name.strip_prefix('#') {
        Some(number) => match number.strip_prefix(['x', 'X']) {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => number.parse().ok()?,
        },
        None => RUNS.iter().find_map(|&(first, names)| {
            Some(u32::from(first) + names.split(' ').position(|known| known == name)? as u32)
        })?,
    };
    char::from_u32(code).filter(|&character| character != '\0')
}
