//! Traces, derivations and translations as LaTeX, for pdfLaTeX, LuaLaTeX or XeLaTeX.
//!
//! Lines are broken here and not by TeX, from estimates of their width, so that a fragment needs no
//! package to fit a slide. No macro has a parameter, as Beamer would refuse a `#` inside a frame.

mod letters;
mod math;
mod rules;
mod trace;
mod tree;

use self::math::Row;
pub(crate) use self::math::Words;
pub(crate) use self::rules::rules;
pub(crate) use self::trace::LatexTrace;
pub(crate) use self::tree::derivation;
use super::{Definition, Excerpt};

/// In columns of half an em. That is the width of a Beamer slide in `\footnotesize`.
pub(crate) const DEFAULT_WIDTH: usize = 66;
pub(crate) const LEAST_WIDTH: usize = 50;

const BEGIN: &str = r"\documentclass{article}
\usepackage[paperwidth=PAPER,paperheight=297mm,margin=25mm]{geometry}
\usepackage{amssymb,color,ebproof}
\ifdefined\Umathcode
  \usepackage{fontspec}
  \IfFontExistsTF{DejaVu Sans Mono}{\setmonofont[Scale=0.87]{DejaVu Sans Mono}}{}
\fi
\pagestyle{empty}
\begin{document}
";

const MACROS: &str = r"% A tree needs \usepackage{ebproof}. To change a macro, define it in your preamble.
\begingroup
\providecommand\wrkeyword{\mathbf}
\providecommand\wrname{\mathit}
\providecommand\wrtype{\mathsf}
\providecommand\wrstring{\texttt}
\providecommand\wrrule{\scriptsize\textsc}
\ifdefined\textcolor\providecommand\wrmark{\textcolor{blue}}\else\providecommand\wrmark{}\fi
\providecommand\wrarrow{\ifdefined\rightarrowtail\rightarrowtail\else\longmapsto\fi}
\providecommand\wrline{\par\noindent}
\providecommand\wrstep{\par\smallskip\noindent}
";

/// The page or the slide that is written for.
#[derive(Clone, Copy)]
pub(crate) struct Sheet {
    pub columns: usize,
    /// Whether a whole document is wanted, and not a fragment.
    pub is_document: bool,
}

impl Sheet {
    /// In ems.
    fn room(self) -> f32 {
        self.columns as f32 / 2.0
    }

    fn begin(self) -> String {
        // A4, unless that is too narrow for the smallest size.
        let paper = format!("{}mm", (50 + self.columns * 3 / 2 + 1).max(210));
        let shrink = |size: &str| format!("\\ifdim\\linewidth<{}em\\{size}\\fi", self.room());
        let preamble = if self.is_document { BEGIN.replace("PAPER", &paper) } else { String::new() };
        format!("{preamble}{MACROS}\\par\\raggedright{}{}\n", shrink("small"), shrink("footnotesize"))
    }

    fn end(self) -> String {
        ["\\par\\endgroup\n", if self.is_document { "\\mbox{}\\end{document}\n" } else { "" }].concat()
    }
}

/// A term, broken where `pretty` would break it, at the widest that needs no other break.
fn term(term: &Excerpt, words: Words, room: f32) -> Vec<Row> {
    let set = |columns: f32| {
        let (text, redex) = term.within(columns as usize);
        (text.split('\n').count(), math::marked_rows(&text, redex, words, room))
    };
    let mut tries =
        [2.6, 2.2, 2.0, 1.8, 1.6].into_iter().map(|columns_in_an_em| set(columns_in_an_em * room));
    tries.find(|(lines, rows)| *lines == rows.len()).unwrap_or_else(|| set(1.8 * room)).1
}

/// A message or a remark.
fn typed(text: &str, room: f32) -> Vec<Row> {
    math::rows(text, Words::Typed, room)
}

fn lines(start: &str, rows: &[Row]) -> String {
    rows.iter().map(|row| format!("\\wrline{start} ${}$\n", row.latex)).collect()
}

/// What the names stand for. Short definitions share a line.
fn legend(texts: &[(String, String)], functions: &[Definition], words: Words, room: f32) -> String {
    const GAP: f32 = 2.0;
    let of_texts = texts.iter().map(|(name, text)| math::rows(&format!("{name} = {text}"), words, room));
    let of_functions = functions.iter().map(|(name, function)| {
        let line = math::rows(&format!("{name} = {}", function.text()), words, room);
        if line.len() == 1 {
            return line;
        }
        let indented = |row: Row| Row { latex: format!("\\quad {}", row.latex), width: room };
        let body = term(function, words, room - 1.0).into_iter().map(indented);
        math::rows(&format!("{name} ="), words, room).into_iter().chain(body).collect()
    });
    let (mut latex, mut used) = (String::new(), room);
    for rows in of_texts.chain(of_functions) {
        match &rows[..] {
            [only] if used + GAP + only.width <= room => {
                latex += &format!("  \\hspace{{1.5em}}${}$\n", only.latex);
                used += GAP + only.width;
            }
            _ => {
                latex += &lines("", &rows);
                used = if rows.len() == 1 { rows[0].width } else { room };
            }
        }
    }
    if latex.is_empty() { latex } else { format!("\\par\\medskip\n{latex}") }
}

/// Lines of a program, each beside a line of its translation. `translated` sets that out at a width.
pub(crate) fn translation(
    translated: &dyn Fn(usize) -> Vec<(String, String)>,
    words: Words,
    sheet: Sheet,
) -> String {
    const GAP: f32 = 1.5;
    let (most, source) = ((sheet.room() - GAP) * 0.45, translated(sheet.columns));
    let widths = source.iter().flat_map(|(left, _)| math::rows(left, words, most)).map(|row| row.width);
    let left_room = widths.fold(0.0, f32::max).ceil();
    let right_room = sheet.room() - left_room - GAP;
    let (mut lefts, mut rights) = (Vec::new(), Vec::new());
    for (left, right) in translated((right_room * 1.9) as usize) {
        // A line that is broken may go on beside the next lines of the translation.
        if !left.is_empty() {
            let level = lefts.len().max(rights.len());
            lefts.resize_with(level, Row::default);
            rights.resize_with(level, Row::default);
            lefts.extend(math::rows(&left, words, most));
        }
        let rows = math::rows(&right, Words::Ref, right_room);
        rights.extend(rows.into_iter().filter(|row| !row.latex.is_empty()));
    }
    let mut latex = sheet.begin();
    for index in 0..lefts.len().max(rights.len()) {
        let [left, right] = [&lefts, &rights].map(|side| match side.get(index) {
            Some(row) if !row.latex.is_empty() => format!("${}$", row.latex),
            _ => String::new(),
        });
        latex +=
            &format!("\\wrline\\makebox[{}em][l]{{{left}}}\\strut\\vrule\\ \\ {right}\n", left_room + 0.5);
    }
    latex + &sheet.end()
}
