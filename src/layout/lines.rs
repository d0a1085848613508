//! Tokens into lines, without their numbers and the lines that are drawn.

use super::tokens::{Token, TokenKind, has_an_arrow, open_brackets, outermost, stem};

const TAB: usize = 4;

/// Nothing ends in one of these words, and nothing begins with one of those, whatever its language.
const OPENING_WORDS: [&str; 10] = ["if", "then", "else", "while", "do", "not", "let", "in", "of", "until"];
const JOINING_WORDS: [&str; 8] = ["then", "else", "until", "in", "of", "od", "fi", "end"];

#[derive(Clone)]
pub(super) struct Line<'t> {
    /// In columns, with any lines that are drawn before it.
    pub indent: usize,
    /// Whether a bullet stands before it, or the branch of a tree is drawn to it.
    pub is_a_branch: bool,
    /// Never none.
    pub tokens: Vec<Token<'t>>,
}

/// Whether more must follow these tokens.
pub(super) fn is_unfinished(tokens: &[Token<'_>]) -> bool {
    tokens.last().is_none_or(|last| match last.kind {
        TokenKind::Sign => last.opens() >= 0 && !matches!(last.text, "." | "," | "∅" | ">" | "?" | "…"),
        TokenKind::Word => OPENING_WORDS.contains(&last.text),
        TokenKind::Literal => false,
        TokenKind::Arrow | TokenKind::BigArrow => true,
    })
}

impl Line<'_> {
    /// Whether it can only be more of the line before.
    pub fn joins(&self) -> bool {
        let first = self.tokens[0];
        JOINING_WORDS.contains(&first.text)
            && self.tokens.get(1).is_none_or(|it| !matches!(it.text, ":=" | "="))
            || matches!(first.text, ";" | "&&" | "||" | "∧" | "∨" | "+")
    }
}

pub(super) fn of<'t>(text: &'t str, tokens: &[Token<'t>]) -> Vec<Line<'t>> {
    let is_together =
        |a: &Token<'_>, b: &Token<'_>| !text[a.span.end as usize..b.span.start as usize].contains('\n');
    let mut rows: Vec<&[Token<'t>]> =
        tokens.chunk_by(is_together).filter(|row| !is_an_underline(row)).collect();
    remove_numbers(&mut rows);
    let (mut lines, mut is_a_list, mut is_unfinished_above, mut has_begun) =
        (Vec::new(), false, false, false);
    let mut depth = 0;
    for row in rows {
        // Inside brackets, a `-` that begins a line subtracts.
        let subtracts = depth > 0 && !is_a_list && row[0].text == "-";
        let (drawn, is_a_branch) =
            if subtracts { (0, false) } else { drawing(row, !is_unfinished_above, is_a_list) };
        depth = (depth + open_brackets(row)).max(0);
        let Some(first) = row.get(drawn) else { continue };
        let before = text[..first.span.start as usize].rsplit('\n').next().unwrap_or_default();
        let indent = before.chars().fold(0, |at, c| if c == '\t' { (at / TAB + 1) * TAB } else { at + 1 });
        let (tokens, has_an_arrow) = (row[drawn..].to_vec(), has_an_arrow(&row[drawn..]));
        is_a_list |= is_a_branch && matches!(row[0].text, "-" | "*");
        let has_a_term = tokens.iter().any(|it| matches!(it.text, "," | ":="));
        let is_whole =
            has_an_arrow || is_a_branch && !has_a_term || tokens.get(1).is_some_and(|it| it.text == "=");
        has_begun |= has_an_arrow || has_a_term;
        is_unfinished_above = has_begun && (!is_whole || is_unfinished(&tokens));
        lines.push(Line { indent, is_a_branch, tokens });
    }
    lines
}

fn is_an_underline(row: &[Token<'_>]) -> bool {
    let is_a_stroke = |it: &Token<'_>| it.text.chars().all(|c| matches!(c, '-' | '=' | '─' | '*' | '_'));
    row.iter().all(is_a_stroke) && (row.len() > 1 || row[0].text.starts_with("___"))
}

/// Takes off each `2.` or `2)`, if two of them are in order.
fn remove_numbers(rows: &mut [&[Token<'_>]]) {
    let (mut numbers, mut depth) = (Vec::<(usize, u32)>::new(), 0);
    for (at, row) in rows.iter().enumerate() {
        // Inside brackets, a line that begins with `1)` is the end of a term.
        if let [number, stop, next, ..] = row
            && depth == 0
            && matches!(stop.text, "." | ")")
            && number.touches(stop)
            && !stop.touches(next)
            && let Ok(number) = number.text.parse()
        {
            numbers.push((at, number));
            depth = open_brackets(&row[2..]).max(0);
        } else {
            depth = (depth + open_brackets(row)).max(0);
        }
    }
    if numbers.windows(2).any(|pair| pair[0].1.checked_add(1) == Some(pair[1].1)) {
        for (at, _) in numbers {
            rows[at] = &rows[at][2..];
        }
    }
}

/// How many tokens at the start of a line are drawn, and whether they end in a bullet or a branch such as `├─`.
fn drawing(row: &[Token<'_>], may_begin_an_item: bool, is_a_list: bool) -> (usize, bool) {
    let margin = row.iter().take_while(|it| matches!(it.text, "│" | "|")).count();
    let [corner, after @ ..] = &row[margin..] else { return (margin, false) };
    let strokes =
        row[margin..].windows(2).take_while(|it| it[0].touches(&it[1]) && matches!(it[1].text, "─" | "-"));
    let (strokes, next) = (strokes.count(), after.first().map_or("", |it| it.text));
    let is_a_corner = match corner.text {
        "├" | "└" | "`" | "•" | "◦" | "▪" | "\u{F0B7}" | "\u{F0A7}" => true,
        // These may also go on with a term.
        "+" | "\\" if strokes > 0 => true,
        "\\" => next == "[" || may_begin_an_item && row.iter().any(|it| it.kind == TokenKind::BigArrow),
        "-" | "*" if matches!(next, "⟨" | "<" | "∅") || matches!(stem(next), "σ" | "sigma") => true,
        "-" | "*" if after.first().is_some_and(Token::is_arrow) => is_a_list,
        "-" | "*" if matches!(next, "{" | "[") => {
            is_a_list || outermost(after).any(|(_, it)| it.kind == TokenKind::BigArrow || it.text == ",")
        }
        "-" | "*" => {
            let is_apart = after.first().is_some_and(|it| !corner.touches(it));
            is_apart && may_begin_an_item && (is_a_list || has_an_arrow(after))
        }
        _ => false,
    };
    if is_a_corner { (margin + 1 + strokes, true) } else { (margin, false) }
}
