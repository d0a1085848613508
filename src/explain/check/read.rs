//! Reads the lines of a written trace.

use rustc_hash::FxHashMap;

use self::grammar::{Grammar, Rule};
use crate::explain::Detail;
use crate::lref::ast::{Expr, Kind};
use crate::lref::binders::replaced;
use crate::lref::parse::parse;
use crate::source::limits::{self, MAX_REF_NESTING};
use crate::source::syntax::{self, Mistake, span_of};
use crate::source::{Error, Name, Result, Span};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "source/spaces.pest"]
    #[grammar = "source/tokens.pest"]
    #[grammar = "explain/check/grammar.pest"]
    pub struct Grammar;
}

type Pair<'t> = pest::iterators::Pair<'t, Rule>;

/// Each mark, with what was expected there.
const EXPECTED: [(Rule, &str); 5] = [
    (Rule::no_first_line, "the term that the trace starts from"),
    (Rule::no_closer, "`,` or the bracket that closes this"),
    (Rule::no_store_comma, "a `,` between the store and the term"),
    (Rule::no_location, "the name of a location"),
    (Rule::no_maps_to, "`↦` or `:=`"),
];
const FORM: &str =
    "the first line is a term, and each later one is like `-> {l := 1}, !l + 2`, with or without its store";

/// A location in a written term is a variable that nothing binds.
pub(crate) struct Line {
    pub span: Span,
    pub rule: Option<String>,
    pub store: Option<Vec<Cell>>,
    pub term: Expr,
    /// About how many nodes the term has, and not fewer.
    pub size: usize,
    /// What the line says was printed, as a string is written.
    pub output: Option<String>,
}

pub(crate) struct Cell {
    pub name: Name,
    pub is_array: bool,
    pub contents: Vec<Expr>,
}

#[derive(Default)]
struct Reader {
    /// With their sizes.
    definitions: FxHashMap<Name, (Expr, usize)>,
}

/// The first is the start, and only its spans point into the text.
pub(crate) fn read(text: &str) -> Result<Vec<Line>> {
    let pairs = syntax::run_grammar::<Grammar, _>(Rule::trace, text, MAX_REF_NESTING)?;
    if let Some(mistake) = syntax::first_mistake(&pairs, |rule, _| EXPECTED.iter().any(|it| it.0 == rule)) {
        return Err(explain(&mistake));
    }
    let mut reader = Reader::default();
    for definition in pairs.clone().filter(|pair| pair.as_rule() == Rule::definition) {
        let mut parts = syntax::Parts::of(definition);
        let (name, meaning) = (parts.take_one(), reader.term(&parts.take_one())?);
        reader.definitions.insert(syntax::normalized(name.as_str()), meaning);
    }
    let lines = pairs.filter(|pair| matches!(pair.as_rule(), Rule::line | Rule::step));
    lines.map(|pair| reader.line(pair)).collect()
}

fn explain(mistake: &Mistake<'_, Rule>) -> Error {
    let what = EXPECTED.iter().find(|(mark, _)| *mark == mistake.rule).map_or("", |(_, what)| what);
    with_advice(mistake.expected(what).help(FORM), mistake.found())
}

fn with_advice(error: Error, text: &str) -> Error {
    let advice = "a part that is left out with `…` cannot be checked; `trace --full` prints everything";
    if text.contains('…') { error.without_help().help(advice) } else { error }
}

/// The term, with spans that point into the whole text.
fn parse_in_place(pair: &Pair<'_>) -> Result<Expr> {
    let Span { start, .. } = span_of(pair);
    if pair.as_str().trim().is_empty() {
        return Err(Error::syntax(Span { start, end: start }, "expected a term here").help(FORM));
    }
    parse(&(" ".repeat(start as usize) + pair.as_str())).map_err(|error| with_advice(error, pair.as_str()))
}

impl Reader {
    fn term(&self, pair: &Pair<'_>) -> Result<(Expr, usize)> {
        let (term, mut size) = (parse(pair.as_str()).or_else(|_| parse_in_place(pair))?, 0usize);
        let expanded = replaced(&term, &mut |part, bound| {
            let definition = match &part.kind {
                Kind::Var(name) if bound.get(name).is_none() => self.definitions.get(name),
                _ => None,
            };
            size = size.saturating_add(definition.map_or(1, |(_, size)| *size));
            definition.map(|(meaning, _)| meaning.clone())
        });
        if size > Detail::WHOLE.nodes {
            return Err(limits::exceeded("this term has more than the limit of 2^21 nodes").at(span_of(pair)));
        }
        Ok((expanded, size))
    }

    fn line(&self, pair: Pair<'_>) -> Result<Line> {
        let (span, is_first) = (span_of(&pair), pair.as_rule() == Rule::line);
        let (mut rule, mut store, mut term, mut output) = (None, None, None, None);
        for part in pair.into_inner().flatten() {
            match part.as_rule() {
                Rule::rule_name => rule = Some(part.as_str().to_owned()),
                Rule::store => store = Some(self.store(part, is_first)?),
                Rule::term if is_first => term = Some((parse_in_place(&part)?, 0)),
                Rule::term => term = Some(self.term(&part)?),
                Rule::output => output = Some(part.as_str()["prints".len()..].trim_start().to_owned()),
                _ => {}
            }
        }
        let (term, size) = term.expect("the grammar gives each line a term");
        Ok(Line { span, rule, store, term, size, output })
    }

    fn store(&self, pair: Pair<'_>, is_first: bool) -> Result<Vec<Cell>> {
        let (mut cells, mut places) = (Vec::new(), FxHashMap::default());
        for cell in pair.into_inner().filter(|part| part.as_rule() == Rule::cell) {
            let parts: Vec<Pair<'_>> = cell.into_inner().flatten().collect();
            let (name, span) = (syntax::normalized(parts[0].as_str()), span_of(&parts[0]));
            if is_first {
                let help = format!("make the cell in the term, as in `let {name} = ref(...) in ...`");
                return Err(Error::syntax(span, "a trace starts from the empty store").help(help));
            }
            if let Some(earlier) = places.insert(name.clone(), span) {
                return Err(Error::syntax(span, format!("`{name}` stands twice in this store"))
                    .related(earlier, "first here")
                    .help("an assignment replaces what a location holds, so write only its latest content"));
            }
            let contents = parts.iter().filter(|part| part.as_rule() == Rule::content);
            cells.push(Cell {
                name,
                is_array: parts.iter().any(|part| part.as_rule() == Rule::array),
                contents: contents.map(|content| Ok(self.term(content)?.0)).collect::<Result<_>>()?,
            });
        }
        Ok(cells)
    }
}
