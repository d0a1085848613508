//! The user's own characters, in which none is a command, and about how wide each is.

use unicode_normalization::UnicodeNormalization;

/// From `α` on. Omicron is the letter o.
const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon varphi chi psi omega";
const LETTERS: [(char, &str); 7] =
    [('ß', "ss"), ('æ', "ae"), ('Æ', "AE"), ('œ', "oe"), ('Œ', "OE"), ('ø', "o"), ('Ø', "O")];
const ACCENTS: [(char, char); 10] = [
    ('\u{300}', '`'),
    ('\u{301}', '\''),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{304}', '='),
    ('\u{306}', 'u'),
    ('\u{308}', '"'),
    ('\u{30A}', 'r'),
    ('\u{30C}', 'v'),
    ('\u{327}', 'c'),
];

/// The command for a letter that mathematics has a sign for.
pub(super) fn sign(c: char) -> Option<&'static str> {
    let greek = (c as usize).checked_sub('α' as usize).and_then(|index| GREEK.split(' ').nth(index));
    match c {
        'ℓ' => Some("ell"),
        'Γ' => Some("Gamma"),
        '…' => Some("ldots"),
        _ => greek.filter(|name| *name != "-"),
    }
}

pub(super) fn is_subscript(c: char) -> bool {
    ('₀'..='₉').contains(&c)
}

/// A character as text that the oldest fonts of TeX have, if it can be.
fn approximation(c: char) -> Option<String> {
    let accent = |mark: char| ACCENTS.iter().find(|(own, _)| *own == mark).map(|(_, command)| command);
    match (sign(c), LETTERS.iter().find(|(own, _)| *own == c), &c.nfd().collect::<Vec<char>>()[..]) {
        (Some(name), ..) => Some(format!("\\ensuremath{{\\{name}}}")),
        (_, Some((_, name)), _) => Some(format!("\\{name}{{}}")),
        _ if is_subscript(c) => Some(format!("\\ensuremath{{{{}}_{}}}", c as u32 - '₀' as u32)),
        (_, _, [base, mark]) if base.is_ascii_alphabetic() => Some(format!("\\{}{{{base}}}", accent(*mark)?)),
        _ => None,
    }
}

/// The width of a character in the typewriter font, in ems.
pub(super) const TYPED: f32 = 0.53;

/// A character outside mathematics, which does not join its neighbour, and its width if typed.
pub(super) fn as_text(c: char) -> (String, f32) {
    match c {
        ' ' | '\t' | '\n' => ("\\ ".to_owned(), TYPED),
        '\\' | '{' | '}' | '$' | '&' | '#' | '%' | '_' | '^' | '~' | '"' => {
            (format!("\\symbol{{{}}}", c as u32), TYPED)
        }
        '\'' => ("\\textquotesingle{}".to_owned(), TYPED),
        '`' => ("\\textasciigrave{}".to_owned(), TYPED),
        '-' | '<' | '>' | ',' => (format!("{c}{{}}"), TYPED),
        _ if c.is_ascii() => (c.to_string(), TYPED),
        _ if let Some(text) = approximation(c) => (text, 1.2),
        // LuaLaTeX and XeLaTeX set the character itself if the font has it.
        // Its code is decimal, as babel may make a command of `"`.
        _ => {
            let (code, name) = (c as u32, format!("[U+{:04X}]", c as u32));
            let choice =
                format!("\\ifdefined\\Umathcode\\iffontchar\\font{code} {c}\\else{name}\\fi\\else{name}\\fi");
            (format!("{{\\ttfamily{choice}}}"), TYPED * name.len() as f32)
        }
    }
}

/// The width of a letter in italics, in ems. No font that LaTeX or Beamer begins with is much wider.
pub(super) fn italic_width(c: char) -> f32 {
    match c {
        'i' | 'j' | 'l' | '\'' => 0.32,
        'f' | 't' => 0.37,
        'r' | 's' | 'z' => 0.44,
        'm' => 0.83,
        'w' => 0.7,
        'M' | 'W' => 1.02,
        'A'..='Z' => 0.78,
        _ => 0.53,
    }
}
