//! The dialect that a course has shown its students, inferred from its own programs.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::features::Features;
use super::layout::{self, is_in_parentheses, last_body, opener};
use super::syntax::{FORMS, Piece, Syntax, WORDS, pieces};
use super::{Dialect, Profile, usage};
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind, Sugar};
use crate::lwhile::build::*;
use crate::lwhile::eval;
use crate::lwhile::print::Spelling;
use crate::lwhile::state::Start;
use crate::source::limits::{Limits, deep};

/// Of the statements of one program after which another reading is tried.
const MOST_REREADINGS: usize = 20;

/// A program, and the text that it was read from.
pub(crate) type Sample<'s> = (&'s Program, &'s str);

/// Whether so many of them read a variable that is unset that the course must take it for 0.
pub(crate) fn reads_unset_as_zero(samples: &[Sample<'_>], start: &Start, limits: &Limits) -> bool {
    let reads_unset = |sample: &&Sample<'_>| usage::of(sample.0, start, limits).0.has(Features::UNSET_ERRORS);
    4 * samples.iter().filter(reads_unset).count() > samples.len()
}

pub(crate) fn dialect(samples: &[Sample<'_>], start: &Start, limits: &Limits) -> Dialect {
    let mut features = Features::NONE;
    for (program, text) in samples {
        let shown = usage::of(program, start, limits).0 | layout::of(program, text, Features::ALL);
        let unfixed =
            [(Features::AFTER_BARE_LOOP, true), (Features::AFTER_BARE_BRANCH, false)].map(|(it, is_loop)| {
                it.when(!features.has(it) && !fixes_the_reading((program, text), is_loop, start, limits))
            });
        features |= shown - unfixed.into_iter().collect();
    }
    // Such a program more likely lacks its input than tests an error.
    features = features - Features::UNSET_ERRORS - Features::ERRORS - Features::AFTER_BARE_BODY;
    features = features.with_wholes() | Features::LOWER_CASE_NAMES.when(!features.has(Features::OF_NAMES));
    features |= Features::WHOLES.iter().map(|(whole, parts)| parts.when(!features.has(*whole))).collect();
    if samples.iter().any(|(program, _)| program.style.loop_end.or(program.style.if_end).is_some()) {
        features = (features | Features::BRACES) - Features::BARE_BODIES - Features::BARE_BLOCKS;
    }
    written_like(samples).with(features)
}

/// With their spelling and their syntax, and every feature.
pub(crate) fn written_like(samples: &[Sample<'_>]) -> Dialect {
    let (spelling, words) = spelling(samples);
    let syntax = Arc::new(Syntax { templates: Evidence(samples).templates(), words, lacks: Features::NONE });
    Dialect { profile: Profile::Core, spelling, features: Features::ALL, syntax, is_the_courses: true }
}

/// Whether the result would differ if a bare body of a loop, or else a bare branch, took in the statements after it.
/// If no test shows that, a student may have read it either way.
fn fixes_the_reading((program, text): Sample<'_>, is_loop: bool, start: &Start, limits: &Limits) -> bool {
    fn absorbing(stmt: &Stmt, rest: &[Stmt], text: &str, is_loop: bool) -> Option<Stmt> {
        let body = last_body(stmt)
            .filter(|it| !matches!(it.kind, StmtKind::Block(_)) && opener(it, text).is_none())?;
        let (exprs, mut bodies) = parts(stmt);
        *bodies.last_mut()? = match stmt.is_loop() == is_loop {
            true => block([std::slice::from_ref(body), rest].concat()),
            false => deep(|| absorbing(body, rest, text, is_loop))?,
        };
        Some(with_parts(stmt, &exprs, &bodies))
    }
    let result = |body: Stmt| {
        let (console, transcript) = start.console.recorded();
        let run = eval::run(&Program::new(body, program.names.clone()), &start.on(console), limits, &mut ());
        (run.error.is_none().then_some(run.state), transcript.take())
    };
    let top = program.body.sequence();
    let other = |at: usize| {
        Some(block([&top[..at - 1], &[absorbing(&top[at - 1], &top[at..], text, is_loop)?]].concat()))
    };
    let mut others = (1..top.len()).filter_map(other).take(MOST_REREADINGS).peekable();
    let own = others.peek().map(|_| result(program.body.clone()));
    others.any(|other| Some(result(other)) != own)
}

/// The spelling that comes nearest, and the words that differ from it.
fn spelling(samples: &[Sample<'_>]) -> (Spelling, BTreeMap<&'static str, String>) {
    let mut seen = BTreeMap::<&'static str, Vec<&str>>::new();
    for (program, text) in samples {
        for (symbol, written) in program
            .body
            .walk()
            .flat_map(Stmt::expressions)
            .flat_map(Expr::walk)
            .filter_map(|it| word(it, text))
        {
            let known = seen.entry(symbol).or_default();
            known.extend(Some(written).filter(|it| !known.contains(it)));
        }
    }
    let others = |spelling: Spelling| -> BTreeMap<_, _> {
        let differing = seen.iter().filter(|(symbol, written)| !written.contains(&spelling.of(symbol)));
        differing.map(|(symbol, written)| (*symbol, written[0].to_owned())).collect()
    };
    let spelling = if others(Spelling::Math).len() < others(Spelling::Ascii).len() {
        Spelling::Math
    } else {
        Spelling::Ascii
    };
    (spelling, others(spelling))
}

/// Our symbol for the operator or the boolean, and how it is written there.
fn word<'t>(expr: &Expr, text: &'t str) -> Option<(&'static str, &'t str)> {
    let between = |from: u32, to: u32| {
        Some(
            text.get(from as usize..to as usize)?
                .trim_matches(|c: char| c.is_whitespace() || "()".contains(c)),
        )
    };
    let (symbol, written, spellings): (_, _, &[&str]) = match &expr.kind {
        ExprKind::Bool(truth) => {
            (WORDS[15 - usize::from(*truth)], &text[expr.span.range()], &["true", "false"])
        }
        ExprKind::Not(operand) => {
            ("not", between(expr.span.start, operand.span.start)?, &["not", "!", "¬", "~"])
        }
        ExprKind::Binary(operator, sides) => {
            (operator.symbol(), between(sides[0].span.end, sides[1].span.start)?, operator.spellings())
        }
        _ => return None,
    };
    spellings.iter().any(|own| own.eq_ignore_ascii_case(written)).then_some((symbol, written))
}

struct Evidence<'e>(&'e [Sample<'e>]);

impl<'e> Evidence<'e> {
    /// The statements of all the programs that are of some sort, each with its program's text.
    fn each(&self, is_wanted: impl Fn(&Stmt) -> bool + Copy) -> impl Iterator<Item = (&'e Stmt, &'e str)> {
        self.0.iter().flat_map(move |(program, text)| {
            program.body.walk().filter(move |it| is_wanted(it)).map(move |it| (it, *text))
        })
    }

    /// Whether there are such statements, and this holds of them all.
    fn always(&self, is_wanted: impl Fn(&Stmt) -> bool + Copy, holds: impl Fn(&Stmt, &str) -> bool) -> bool {
        self.each(is_wanted).next().is_some() && self.each(is_wanted).all(|(stmt, text)| holds(stmt, text))
    }

    fn in_every_program(&self, is_wanted: impl Fn(&Stmt) -> bool + Copy) -> Option<&'e str> {
        let is_everywhere = self.0.iter().all(|(program, _)| program.body.walk().any(is_wanted));
        self.each(is_wanted).next().filter(|_| is_everywhere).map(|(stmt, text)| &text[stmt.span.range()])
    }

    /// Those that differ from ours.
    fn templates(&self) -> BTreeMap<&'static str, String> {
        let styles = || self.0.iter().map(|(program, _)| program.style);
        let (loop_end, if_end) = (styles().find_map(|it| it.loop_end), styles().find_map(|it| it.if_end));
        let is_closed = loop_end.or(if_end).is_some();
        let is_like_c = !is_closed && styles().any(|it| it.is_like_c);
        let is_tested = |it: &Stmt| matches!(it.kind, StmtKind::If(..) | StmtKind::While(..));
        let is_bracketed = |it: &Stmt, text: &str| it.expressions().all(|test| is_in_parentheses(test, text));
        let test = if self.always(is_tested, is_bracketed) { "($e)" } else { "$e" };
        let bodies = self.each(|it| !matches!(it.kind, StmtKind::Block(_)));
        let openers: Vec<&str> =
            bodies.flat_map(|(it, text)| it.children().filter_map(move |body| opener(body, text))).collect();
        let brackets = match openers.first().filter(|_| !openers.contains(&"{")) {
            Some(&"(") => "( $s )",
            Some(_) => "begin $s end",
            None => "{ $s }",
        };
        // Beside closing words, a form that has none keeps its brackets in its own template.
        let body = |hole: &str, end: Option<&str>| {
            if is_closed && end.is_none() { brackets.replace("$s", hole) } else { hole.to_owned() }
        };
        let closer = |end: Option<&str>| end.map_or(String::new(), |word| format!(" {word}"));
        let (then, link) = if is_like_c { ("", "") } else { (" then", " do") };
        let is_plain_assignment =
            |it: &Stmt| matches!(it.kind, StmtKind::Assign(..)) && it.sugar == Sugar::None;
        let signs: Vec<&str> = self
            .each(is_plain_assignment)
            .filter_map(|(it, text)| {
                [":=", "←", "≔", "="]
                    .into_iter()
                    .filter_map(|sign| Some((text[it.span.range()].find(sign)?, sign)))
                    .min()
                    .map(|it| it.1)
            })
            .collect();
        let sign = if signs.contains(&":=") {
            ":="
        } else {
            signs.first().copied().unwrap_or(if is_like_c { "=" } else { ":=" })
        };
        let ends_in = |signs: &'static [char]| {
            move |it: &Stmt, text: &str| text[it.span.end as usize..].trim_start().starts_with(signs)
        };
        let is_simple = |it: &Stmt| it.simple_rule().is_some() && it.sugar != Sugar::Step;
        let has_header = self.each(|it| matches!(it.kind, StmtKind::For(_))).next().is_some();
        let is_terminated =
            self.always(is_simple, ends_in(if has_header { &[';', ',', ')'] } else { &[';', ','] }));
        let end = if is_terminated { ";" } else { "" };
        let closed_end =
            if is_terminated && is_closed && self.always(is_tested, ends_in(&[';'])) { ";" } else { "" };
        let separator = match self.0.iter().any(|(_, text)| text.contains(';')) {
            _ if is_terminated => " ",
            false if styles().any(|it| it.has_line_ends) => "\n",
            _ => "; ",
        };
        let is_range = |it: &Stmt| matches!(&it.kind, StmtKind::For(parts) if parts.is_range);
        let head = |it: &Stmt, text: &str| {
            text[it.span.start as usize..last_body(it).map_or(it.span.end, |body| body.span.start) as usize]
                .to_lowercase()
        };
        let range = match self.each(is_range).next().map(|(it, text)| head(it, text)) {
            Some(head) if !head.contains("..") => format!("for $x {sign} $e1 to $e2"),
            Some(head) if !head[3..].trim_start().starts_with('(') => "for $x in $e1..$e2".to_owned(),
            _ => "for ($x in $e1..$e2)".to_owned(),
        };
        let first_word = |text: &'e str| text.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        let declarer = self.in_every_program(|it| matches!(it.sugar, Sugar::Declared(_) | Sugar::Default(_)));
        let declarer = declarer.map(|text| if first_word(text) == "var" { "var" } else { "int" });
        let show = self.in_every_program(|it| matches!(it.kind, StmtKind::Print(_))).map(|text| {
            match first_word(text) {
                word if text[word.len()..].starts_with('(') => format!("{word}($x){end}"),
                word => format!("{word} $x{end}"),
            }
        });
        let for_end = loop_end.map(|word| if word == "endwhile" { "endfor" } else { word });
        let while_end = loop_end.map(|word| if word == "endfor" { "endwhile" } else { word });
        let templates = [
            declarer.map_or("$s".to_owned(), |word| format!("{word} $variables;\n$s")),
            format!("$s1{separator}$s2"),
            if is_closed { "$s" } else { brackets }.to_owned(),
            format!("$x {sign} $e{end}"),
            format!("skip{end}"),
            format!(
                "if {test}{then} {} else {}{}{closed_end}",
                body("$s1", if_end),
                body("$s2", if_end),
                closer(if_end)
            ),
            format!("if {test}{then} {}{}{closed_end}", body("$s", if_end), closer(if_end)),
            format!("while {test}{link} {}{}{closed_end}", body("$s", loop_end), closer(while_end)),
            format!("do {} while {test}{end}", body("$s", None)),
            format!("{range}{link} {}{}{closed_end}", body("$s", loop_end), closer(for_end)),
        ];
        let is_in_capitals =
            self.always(is_tested, |it, text| text[it.span.range()].starts_with(char::is_uppercase));
        let cased = |piece: Piece<'_>| match piece {
            Piece::Text(text) if is_in_capitals => text.to_uppercase(),
            Piece::Text(text) => text.to_owned(),
            Piece::Hole(name) => format!("${name}"),
        };
        let is_used = |key: &str| match key {
            "for" => self.each(is_range).next().is_some(),
            "do-while" => self.each(|it| matches!(it.kind, StmtKind::DoWhile(..))).next().is_some(),
            _ => true,
        };
        let own = FORMS.iter().zip(templates.map(|it| pieces(&it).map(cased).collect::<String>()));
        let own = own
            .filter(|((key, ours), template)| template != ours && is_used(key))
            .map(|((key, _), it)| (*key, it));
        own.chain(show.map(|show| ("show", show))).collect()
    }
}
