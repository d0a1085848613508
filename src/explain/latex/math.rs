//! Program text as mathematics, in lines that fit a width. All widths are in ems, and err on the wide side.

use std::ops::Range;

use super::letters::{self, TYPED};
use crate::lref::ast::BASES;
use crate::lref::grammar;
use crate::lwhile::words::KEYWORDS;
use crate::source::Name;
use crate::source::render::printable;

const SPACE: f32 = 0.34;
/// What TeX puts around a relation, and around an operator.
const RELATION: f32 = 0.58;
const OPERATOR: f32 = 0.46;
/// For each column by which a line is indented.
const INDENT: f32 = 0.5;

/// The words of L_While that are not reserved, and yet are set as keywords.
const ALSO_KEYWORDS: [&str; 5] = ["in", "print", "read", "assert", "assume"];

/// Each with its LaTeX, its width, and the space that TeX gives it between two operands. Longer ones come first.
const SYMBOLS: [(&str, &str, f32, f32); 45] = [
    ("::", "\\mathbin{::}", 0.56, OPERATOR),
    ("||]", "|\\,|]", 1.12, 0.0),
    (":=", ":=", 1.06, RELATION),
    ("==", "==", 1.56, RELATION),
    ("!=", "\\neq", 0.78, RELATION),
    ("<=", "\\leq", 0.78, RELATION),
    (">=", "\\geq", 0.78, RELATION),
    ("<:", "<:", 1.06, RELATION),
    ("->", "\\to", 1.0, RELATION),
    ("=>", "\\Rightarrow", 1.0, RELATION),
    ("&&", "\\wedge", 0.67, OPERATOR),
    ("||", "\\vee", 0.67, OPERATOR),
    ("/\\", "\\Lambda", 0.7, 0.0),
    ("\\", "\\lambda", 0.59, 0.0),
    ("|", "\\mid", 0.28, RELATION),
    ("~", "{\\sim}", 0.78, 0.0),
    ("#", "\\#", 0.84, 0.0),
    ("=", "=", 0.78, RELATION),
    ("<", "<", 0.78, RELATION),
    (">", ">", 0.78, RELATION),
    (":", ":", 0.28, RELATION),
    ("↦", "\\mapsto", 1.0, RELATION),
    ("⇓", "\\Downarrow", 0.62, RELATION),
    ("→", "\\to", 1.0, RELATION),
    ("⟺", "\\Longleftrightarrow", 1.9, RELATION),
    ("≠", "\\neq", 0.78, RELATION),
    ("∉", "\\notin", 0.67, RELATION),
    ("⊕", "\\oplus", 0.78, OPERATOR),
    ("⊢", "\\vdash", 0.62, RELATION),
    ("↣", "\\wrarrow", 1.65, RELATION),
    ("+", "+", 0.78, OPERATOR),
    ("-", "-", 0.78, OPERATOR),
    ("*", "\\times", 0.78, OPERATOR),
    ("/", "\\mathbin{/}", 0.5, OPERATOR),
    ("%", "\\mathbin{\\%}", 0.84, OPERATOR),
    ("∅", "\\emptyset", 0.5, 0.0),
    ("{", "\\{", 0.5, 0.0),
    ("}", "\\}", 0.5, 0.0),
    ("!", "{!}", 0.32, 0.0),
    ("?", "{?}", 0.48, 0.0),
    ("...", "\\ldots", 1.5, 0.0),
    ("…", "\\ldots", 1.5, 0.0),
    (",", ",", 0.45, 0.0),
    (";", ";", 0.45, 0.0),
    (".", ".", 0.28, 0.0),
];

/// How the words of a text are set.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Words<'w> {
    /// With the words of any constructs.
    While(&'w [Name]),
    Ref,
    /// In the typewriter font: a message, or a notation whose syntax is not that of mathematics.
    Typed,
}

#[derive(Clone, Default)]
struct MathToken {
    latex: String,
    width: f32,
    spacing: f32,
    follows_space: bool,
    is_marked: bool,
}

#[derive(Default)]
pub(super) struct Row {
    pub latex: String,
    /// With the indentation.
    pub width: f32,
}

fn is_subscript(c: char) -> bool {
    ('₀'..='₉').contains(&c)
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'') || unicode_normalization::char::is_combining_mark(c)
}

fn word_length(text: &str) -> usize {
    text.find(|c| !is_in_word(c)).unwrap_or(text.len())
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '"' && !is_escaped {
            return at + 1;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    text.len()
}

/// Characters inside a command, split only if they are wider than a whole line.
fn wrapped(open: &str, letters: impl Iterator<Item = (String, f32)>, room: f32) -> Vec<MathToken> {
    let mut tokens = vec![MathToken::default()];
    let mut letters = letters.peekable();
    while let Some((latex, width)) = letters.next() {
        let last = tokens.last_mut().expect("there is one from the start");
        last.latex += &latex;
        last.width += width;
        let is_full = letters.peek().is_some_and(|(_, next)| {
            last.width + next > room - 1.0 || latex == "\\ " && last.width > room - 6.0
        });
        if is_full {
            tokens.push(MathToken::default());
        }
    }
    for token in &mut tokens {
        token.latex = format!("{open}{{{}}}", token.latex);
        token.width += 0.12;
    }
    tokens
}

fn word(text: &str, words: Words, room: f32) -> Vec<MathToken> {
    let plain = |latex: String, width: f32| vec![MathToken { latex, width, ..MathToken::default() }];
    let is_primed = text.trim_end_matches('\'').ends_with(is_subscript) && text.len() <= 40;
    if is_primed && let Some(stem) = text.strip_suffix('\'') {
        let mut tokens = word(stem, words, room);
        if let Some(last) = tokens.last_mut() {
            last.latex.push('\'');
            last.width += 0.1;
        }
        return tokens;
    }
    let ascii = |scale: f32| text.chars().map(move |c| (c.to_string(), scale * letters::italic_width(c)));
    let first = text.chars().next().unwrap_or_default();
    let (rest, sign) = (&text[first.len_utf8()..], letters::sign(first).map(|name| format!("\\{name}")));
    let is_numbered =
        |is_digit: fn(char) -> bool| (1..8).contains(&rest.chars().count()) && rest.chars().all(is_digit);
    if is_numbered(is_subscript) && (first.is_ascii_alphabetic() || sign.is_some())
        || first == 'ℓ' && is_numbered(|c| c.is_ascii_digit())
    {
        let digits: String = rest.chars().map(|c| char::from(b'0' + (c as u32 % 16) as u8)).collect();
        let width = letters::italic_width(first) + 0.15 + 0.43 * digits.len() as f32;
        return plain(format!("{}_{{{digits}}}", sign.unwrap_or_else(|| first.into())), width);
    }
    let is_of_while = KEYWORDS.contains(&text) || ALSO_KEYWORDS.contains(&text);
    match words {
        _ if text.bytes().all(|byte| byte.is_ascii_digit()) => match wrapped("", ascii(0.95), room) {
            tokens if tokens.len() == 1 => plain(text.to_owned(), tokens[0].width - 0.12),
            tokens => tokens,
        },
        Words::Ref if text == "forall" => plain("\\forall".to_owned(), 0.56),
        Words::Ref if BASES.iter().any(|(_, name)| *name == text) => wrapped("\\wrtype", ascii(1.0), room),
        Words::Ref if text != "_" && grammar::is_reserved(text) => wrapped("\\wrkeyword", ascii(1.17), room),
        Words::While(own) if text.is_ascii() && (is_of_while || own.iter().any(|it| &**it == text)) => {
            wrapped("\\wrkeyword", ascii(1.17), room)
        }
        _ => {
            let letter = |c: char| match c {
                '_' => ("\\_".to_owned(), 0.6),
                _ if c.is_ascii() => (c.to_string(), letters::italic_width(c)),
                _ => {
                    let (latex, width) = letters::as_text(c);
                    (format!("\\mbox{{\\itshape {latex}}}"), width)
                }
            };
            wrapped("\\wrname", text.chars().map(letter), room)
        }
    }
}

fn tokens(line: &str, mark: Range<usize>, words: Words, room: f32) -> Vec<MathToken> {
    let (mut tokens, mut at) = (Vec::<MathToken>::new(), 0);
    while let Some(start) = line[at..].find(|c| c != ' ').map(|gap| at + gap) {
        let rest = &line[start..];
        let typed = |length: usize| {
            (length, wrapped("\\wrstring", printable(&rest[..length]).chars().map(letters::as_text), room))
        };
        let symbol = |text: &str, latex: &str, width: f32, spacing: f32| {
            (text.len(), vec![MathToken { latex: latex.to_owned(), width, spacing, ..MathToken::default() }])
        };
        let (length, mut made) = match word_length(rest) {
            _ if words == Words::Typed => typed(rest.find(' ').unwrap_or(rest.len())),
            _ if rest.starts_with('"') => typed(string_length(rest)),
            length @ 1.. => (length, word(&rest[..length], words, room)),
            _ if rest.starts_with(['(', ')', '[', ']']) => symbol(&rest[..1], &rest[..1], 0.39, 0.0),
            _ => match SYMBOLS.iter().find(|symbol| rest.starts_with(symbol.0)) {
                Some(&(text, latex, width, spacing)) => symbol(text, latex, width, spacing),
                None => typed(rest.ceil_char_boundary(1)),
            },
        };
        let is_between_spaces =
            (start > at || at == 0) && rest[length..].chars().next().is_none_or(|c| c == ' ');
        for token in &mut made {
            token.is_marked = mark.contains(&start);
            // A sign such as that of `-1` is no operator.
            if token.spacing > 0.0 && !is_between_spaces {
                (token.latex, token.spacing) = (format!("{{{}}}", token.latex), 0.0);
            }
        }
        made[0].follows_space = start > at && tokens.last().is_some_and(|last| last.latex != "\\forall");
        tokens.append(&mut made);
        at = start + length;
    }
    tokens
}

fn row(indent: f32, tokens: &[MathToken], words: Words) -> Row {
    let latex = if indent > 0.0 { format!("\\hspace{{{indent}em}}") } else { String::new() };
    let mut row = Row { latex, width: indent };
    for (index, token) in tokens.iter().enumerate() {
        let previous = index.checked_sub(1).map(|index| &tokens[index]);
        let was_marked = previous.is_some_and(|previous| previous.is_marked);
        row.latex.push_str(if was_marked && !token.is_marked { "}" } else { "" });
        let (gap, width) = match previous {
            None if token.spacing > 0.0 => ("{}", 0.0),
            Some(previous) if token.follows_space => match words {
                Words::Typed => ("\\hspace{.525em}", TYPED),
                _ if token.spacing + previous.spacing > 0.0 => (" ", 0.0),
                _ if matches!(&*previous.latex, "," | ";") => ("\\, ", SPACE / 2.0),
                _ => ("\\ ", SPACE),
            },
            Some(previous) if previous.latex.ends_with(char::is_alphabetic) => (" ", 0.0),
            _ => ("", 0.0),
        };
        row.latex.extend([gap, if token.is_marked && !was_marked { "\\wrmark{" } else { "" }, &token.latex]);
        row.width += width + token.width + token.spacing;
    }
    row.latex.push_str(if tokens.last().is_some_and(|last| last.is_marked) { "}" } else { "" });
    row
}

/// Each line of the text as one row or more.
pub(super) fn rows(text: &str, words: Words, room: f32) -> Vec<Row> {
    marked_rows(text, 0..0, words, room)
}

/// The same, where the bytes of `mark` stand out.
pub(super) fn marked_rows(text: &str, mark: Range<usize>, words: Words, room: f32) -> Vec<Row> {
    let (mut rows, mut offset) = (Vec::new(), 0);
    for line in text.split('\n') {
        let mut indent =
            (INDENT * (line.len() - line.trim_start_matches(' ').len()) as f32).min((room / 3.0).floor());
        let mark = mark.start.saturating_sub(offset)..mark.end.saturating_sub(offset);
        let (tokens, hanging) = (tokens(line, mark, words, room - indent - 1.0), indent + 1.0);
        let mut rest = &tokens[..];
        loop {
            let longest = |is_allowed: &dyn Fn(usize) -> bool| {
                let fitting =
                    (1..=rest.len()).take_while(|&end| row(indent, &rest[..end], words).width <= room);
                fitting.filter(|&end| end == rest.len() || is_allowed(end)).last()
            };
            let is_after_a_comma = |end: usize| matches!(&*rest[end - 1].latex, "," | ";");
            let end = longest(&is_after_a_comma)
                .filter(|&end| end == rest.len() || row(indent, &rest[..end], words).width > room / 2.0)
                .or_else(|| longest(&|end| rest[end].follows_space))
                .or_else(|| longest(&|_| true))
                .unwrap_or(rest.len().min(1));
            rows.push(row(indent, &rest[..end], words));
            (rest, indent) = (&rest[end..], hanging);
            if rest.is_empty() {
                break;
            }
        }
        offset += line.len() + 1;
    }
    rows
}
