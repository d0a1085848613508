//! Traces and derivations as LaTeX, for pdfLaTeX, LuaLaTeX or XeLaTeX. Trees use `ebproof`.

use std::collections::VecDeque;

use unicode_normalization::UnicodeNormalization;

use super::derive::{Derivation, Judgement};
use super::text::cut_notice;
use super::trace::Entry;
use crate::source::limits::deep;
use crate::source::render::{printable, shortened};

/// In characters of the typewriter font, on the landscape page of [`BEGIN`].
const PAGE_WIDTH: usize = 165;
const LONGEST_LINE: usize = 110;
const TALLEST_TREE: usize = 18;
const MOST_PREMISES: usize = 12;
const PREMISE_GAP: usize = 4;

const BEGIN: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=12mm]{geometry}
\usepackage{amssymb,color,ebproof}
\ifdefined\Umathcode
  \usepackage{fontspec}
  \IfFontExistsTF{DejaVu Sans Mono}{\setmonofont[Scale=0.87]{DejaVu Sans Mono}}{}
\fi
\pagestyle{empty}
\begin{document}
\footnotesize
";

/// A fragment brings its own macros. `\wrchar` sets a character itself where the font has it.
const MACROS: &str = r##"% Trees need \usepackage{ebproof}. With amssymb and color, steps look their best.
\providecommand\wrchar[3]{\ifdefined\Umathcode\iffontchar\font"#1 #2\else#3\fi\else#3\fi}
\providecommand\wrmark[1]{{\ifdefined\color\color{blue}\fi#1}}
\providecommand\wrfail[1]{{\ifdefined\color\color{red}\fi\ensuremath{\times}\ #1}}
\providecommand\wrarrow{\ensuremath{\ifdefined\rightarrowtail\rightarrowtail\else\longmapsto\fi}}
\providecommand\wrstep[2]{{\raggedright\leftskip=9em\noindent\llap{\makebox[9em][l]{#1}}\ttfamily#2\par\smallskip}}
"##;

const SYMBOLS: [(char, &str); 7] = [
    ('ℓ', "ell"),
    ('↦', "mapsto"),
    ('⇓', "Downarrow"),
    ('⊢', "vdash"),
    ('∅', "emptyset"),
    ('…', "ldots"),
    ('ς', "varsigma"),
];
/// From `α` on. Omicron is the letter o, and the final sigma is among the symbols.
const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho - sigma tau upsilon varphi chi psi omega";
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

pub(crate) fn begin(is_document: bool) -> String {
    [if is_document { BEGIN } else { "" }, MACROS].concat()
}

pub(crate) fn end(is_document: bool) -> &'static str {
    if is_document { "\\mbox{}\\end{document}\n" } else { "" }
}

/// What the oldest fonts of TeX can show for a character.
fn approximation(c: char) -> String {
    let greek = (c as usize)
        .checked_sub('α' as usize)
        .and_then(|index| GREEK.split(' ').nth(index))
        .filter(|name| *name != "-");
    let accent = |mark: char| ACCENTS.iter().find(|(own, _)| *own == mark).map(|(_, command)| command);
    match (greek, LETTERS.iter().find(|(own, _)| *own == c), &c.nfd().collect::<Vec<char>>()[..]) {
        (Some(name), ..) => format!("\\ensuremath{{\\{name}}}"),
        (_, Some((_, name)), _) => format!("\\{name}{{}}"),
        (_, _, [base, mark])
            if base.is_ascii_alphabetic()
                && let Some(command) = accent(*mark) =>
        {
            format!("\\{command}{{{base}}}")
        }
        _ => format!("[U+{:04X}]", c as u32),
    }
}

/// Text for the typewriter font, in which no character is a command or joins its neighbour.
fn escaped(text: &str) -> String {
    let (mut latex, mut unbroken) = (String::new(), 0);
    for (index, c) in printable(text).chars().enumerate() {
        unbroken = if c == ' ' { 0 } else { unbroken + 1 };
        // TeX reads a line at a time into a buffer, and can break a paragraph only where it may.
        latex.push_str(if index % 60 == 59 { "%\n" } else { "" });
        latex.push_str(if unbroken % 40 == 39 { "\\allowbreak{}" } else { "" });
        match c {
            ' ' | '\t' | '\n' => latex.push_str("\\ "),
            '\\' | '{' | '}' | '$' | '&' | '#' | '%' | '_' | '^' | '~' | '"' => {
                latex.push_str(&format!("\\symbol{{{}}}", c as u32))
            }
            '\'' => latex.push_str("\\textquotesingle{}"),
            '`' => latex.push_str("\\textasciigrave{}"),
            '-' | '<' | '>' | ',' => latex.extend([c, '{', '}']),
            _ if c.is_ascii() => latex.push(c),
            _ if let Some((_, name)) = SYMBOLS.iter().find(|(own, _)| *own == c) => {
                latex.push_str(&format!("\\ensuremath{{\\{name}}}"))
            }
            _ => latex.push_str(&format!("\\wrchar{{{:04X}}}{{{c}}}{{{}}}", c as u32, approximation(c))),
        }
    }
    latex
}

pub(crate) fn entry(entry: &Entry) -> String {
    let marked = |text: &str| format!("\\wrmark{{{}}}", escaped(text));
    let memory = entry.memory.written(escaped, |cell, text| {
        if cell.is_changed { marked(text) + "%\n" } else { escaped(text) + "%\n" }
    });
    let (text, redex, rule) = (&entry.text, entry.redex.clone(), entry.rule.unwrap_or_default());
    let remark = escaped(&entry.remark());
    if entry.place.is_some() {
        return format!("\\wrstep{{\\textsc{{{rule}}}}}{{{}\\qquad {memory}{remark}}}\n", escaped(text));
    }
    let arrow = if entry.rule.is_some() { "\\wrarrow\\ " } else { "" };
    let term =
        [escaped(&text[..redex.start]), marked(&text[redex.clone()]), escaped(&text[redex.end..])].concat();
    format!("\\wrstep{{{arrow}\\textsc{{{rule}}}}}{{{memory},\\ {term}{remark}}}\n")
}

pub(crate) fn failure(message: &str) -> String {
    format!("\\wrstep{{}}{{\\wrfail{{{}}}}}\n", escaped(&shortened(message, 400)))
}

/// A tree in `ebproof`'s postfix notation, with about how much room it takes.
struct Figure {
    latex: String,
    /// The parts that are set apart, one for each `NUMBER` in `latex`.
    parts: Vec<Figure>,
    width: usize,
    height: usize,
}

/// Stands for the number of a part until all are known. No escaped text holds it.
const NUMBER: char = '\0';

/// A tree that would not fit a page has parts set apart under names, as on a blackboard.
pub(crate) fn derivation(derivation: &Derivation) -> String {
    let (mut latex, mut last) = (String::new(), 0);
    let mut pending = VecDeque::from([(String::new(), figure(&derivation.root))]);
    while let Some((name, figure)) = pending.pop_front() {
        let mut pieces = figure.latex.split(NUMBER);
        latex.extend(["\\[", &name, "\\begin{prooftree}\n", pieces.next().unwrap_or_default()]);
        for (part, piece) in figure.parts.into_iter().zip(pieces) {
            last += 1;
            latex.extend([&last.to_string(), piece]);
            pending.push_back((format!("\\mathcal{{D}}_{{{last}}} = "), part));
        }
        latex.push_str("\\end{prooftree}\\]\\par\\bigskip\n");
    }
    latex.extend(
        derivation.cut_at.map(|depth| format!("\\noindent\\texttt{{{}}}\n", escaped(&cut_notice(depth)))),
    );
    latex
}

fn lines(text: &str, wrap: impl Fn(&str) -> String) -> (String, usize, usize) {
    let characters: Vec<char> = shortened(text, 20 * LONGEST_LINE).chars().collect();
    let rows: Vec<String> =
        characters.chunks(LONGEST_LINE).map(|row| wrap(&escaped(&String::from_iter(row)))).collect();
    let latex = if let [only] = &rows[..] {
        only.clone()
    } else {
        format!("\\vbox{{\\hbox{{{}}}}}", rows.join("}\\hbox{"))
    };
    (latex, characters.len().min(LONGEST_LINE), rows.len())
}

fn hypothesis(latex: &str, width: usize) -> Figure {
    Figure { latex: format!("\\hypo{{{latex}}}\n"), parts: Vec::new(), width, height: 1 }
}

fn figure(judgement: &Judgement) -> Figure {
    let shown = judgement.premises.iter().take(MOST_PREMISES);
    let mut premises: Vec<Figure> = deep(|| shown.map(figure).collect());
    premises.extend(
        (judgement.is_cut || judgement.premises.len() > MOST_PREMISES).then(|| hypothesis("\\vdots", 2)),
    );
    premises.extend(judgement.failure.iter().map(|why| {
        let (latex, width, _) = lines(why, |row| format!("\\texttt{{\\wrfail{{{row}}}}}"));
        hypothesis(&latex, width + 2)
    }));
    let label = judgement.rule.len() * 3 / 2 + 2;
    let width =
        |premises: &[Figure]| premises.iter().map(|premise| premise.width + PREMISE_GAP).sum::<usize>();
    loop {
        let is_too_wide = width(&premises) + label > PAGE_WIDTH;
        let largest = premises
            .iter_mut()
            .filter(|premise| is_too_wide || premise.height >= TALLEST_TREE)
            .max_by_key(|premise| premise.width);
        let Some(largest) = largest.filter(|largest| largest.width > PREMISE_GAP) else { break };
        let part =
            std::mem::replace(largest, hypothesis(&format!("\\mathcal{{D}}_{{{NUMBER}}}"), PREMISE_GAP));
        largest.parts.push(part);
    }
    let (conclusion, own_width, rows) = lines(&judgement.text(), |row| format!("\\texttt{{{row}}}"));
    let mut latex: String = premises.iter().map(|premise| premise.latex.as_str()).collect();
    latex.push_str(&format!(
        "\\infer{{{}}}[\\textsc{{{}}}]{{{conclusion}}}\n",
        premises.len(),
        judgement.rule
    ));
    Figure {
        latex,
        width: width(&premises).max(own_width) + label,
        height: rows + premises.iter().map(|premise| premise.height).max().unwrap_or(0),
        parts: premises.into_iter().flat_map(|premise| premise.parts).collect(),
    }
}
