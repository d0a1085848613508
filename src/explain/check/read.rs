//! Reads the lines of a written trace.

use rustc_hash::{FxHashMap, FxHashSet};

use self::grammar::{Grammar, Rule};
use super::doubts::{Vocabulary, words};
use crate::explain::Detail;
use crate::lref::ast::{Expr, Kind};
use crate::lref::binders::replaced;
use crate::lref::parse::parse;
use crate::lref::print;
use crate::source::limits::{self, MAX_REF_NESTING, deep};
use crate::source::syntax::{self, Mistake, span_of};
use crate::source::{Error, Name, Result, Span};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "source/spaces.pest"]
    #[grammar = "source/tokens.pest"]
    #[grammar = "source/arrows.pest"]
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
pub(super) const FORM: &str =
    "the first line is a term, and each later one is like `-> {l := 1}, !l + 2`, with or without its store";

/// A location in a written term is a variable that nothing binds.
pub(crate) struct Line {
    pub span: Span,
    /// Whether its arrow has a star, and so may stand for no step at all.
    pub has_star: bool,
    pub rules: Vec<String>,
    pub store: Option<Vec<Cell>>,
    pub term: Expr,
    /// About how many nodes the term has, and not fewer.
    pub size: usize,
    /// What the line says was printed, as a string is written.
    pub output: Option<String>,
    /// Why it may have been misread. If the line turns out wrong, this is reported instead.
    pub doubt: Option<Error>,
}

#[derive(Clone)]
pub(crate) struct Cell {
    pub name: Name,
    pub is_array: bool,
    pub contents: Vec<Expr>,
}

struct Reader<'t> {
    text: &'t str,
    /// Where the meaning of each abbreviation stands, until it is read.
    unread: FxHashMap<Name, Span>,
    /// With their sizes.
    definitions: FxHashMap<Name, (Expr, usize)>,
    vocabulary: Vocabulary,
}

/// The first is the start, and only its spans point into the text.
pub(crate) fn read(text: &str) -> Result<Vec<Line>> {
    let pairs = syntax::run_grammar::<Grammar, _>(Rule::trace, text, MAX_REF_NESTING)?;
    if let Some(mistake) = syntax::first_mistake(&pairs, |rule, _| EXPECTED.iter().any(|it| it.0 == rule)) {
        return Err(explain(&mistake));
    }
    let named = pairs.clone().flatten().filter(|pair| pair.as_rule() == Rule::location);
    let vocabulary = Vocabulary(named.map(|name| syntax::normalized(name.as_str())).collect());
    let mut reader =
        Reader { text, unread: FxHashMap::default(), definitions: FxHashMap::default(), vocabulary };
    let mut abbreviations = Vec::new();
    for mut parts in pairs.clone().filter(|pair| pair.as_rule() == Rule::definition).map(syntax::Parts::of) {
        let (name, meaning) = (parts.take_one(), span_of(&parts.take_one()));
        abbreviations.push(syntax::normalized(name.as_str()));
        if let Some(earlier) = reader.unread.insert(syntax::normalized(name.as_str()), meaning) {
            let error = Error::syntax(span_of(&name), format!("`{}` is defined twice", name.as_str()));
            return Err(error.related(earlier, "first as this"));
        }
    }
    let lines = pairs.filter(|pair| matches!(pair.as_rule(), Rule::line | Rule::step));
    let lines = lines.map(|pair| reader.line(pair)).collect::<Result<_>>()?;
    abbreviations.iter().try_for_each(|name| reader.define(name, false))?;
    Ok(lines)
}

/// The term that a trace starts from, if it can be read, whatever the later lines are.
pub(crate) fn first_term(text: &str) -> Option<Expr> {
    let pairs = syntax::run_grammar::<Grammar, _>(Rule::trace, text, MAX_REF_NESTING).ok()?;
    let legend = pairs
        .clone()
        .find(|pair| pair.as_rule() == Rule::definition)
        .map(|it| format!("\nwhere {}", &text[it.as_span().start()..]));
    let first = pairs.into_iter().find(|pair| pair.as_rule() == Rule::line)?;
    Some(read(&format!("{}{}", first.as_str(), legend.unwrap_or_default())).ok()?.swap_remove(0).term)
}

/// The error for the `²` of `→²` or the `^` of `→^2`, if the text after an arrow begins so.
pub(crate) fn refuse_a_count(rest: &str, place: Span) -> Option<Error> {
    rest.starts_with(['^', '⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', 'ⁿ']).then(|| {
        Error::syntax(place, "an arrow cannot say how many steps it takes")
            .help("write `→` for one step or several, or `→*`")
    })
}

fn explain(mistake: &Mistake<'_, Rule>) -> Error {
    let what = EXPECTED.iter().find(|(mark, _)| *mark == mistake.rule).map_or("", |(_, what)| what);
    with_advice(mistake.expected(what).help(FORM), mistake.found().trim_matches(|c| c != '…'))
}

/// `rest` is the text from the place of the error on.
fn with_advice(error: Error, rest: &str) -> Error {
    let advice = match rest.chars().next() {
        _ if rest.starts_with(['…']) || rest.starts_with("..") => {
            "a part that is left out with `…` cannot be checked; `trace --full` prints everything"
        }
        Some('→' | '↣' | '⇒' | '⟶' | '~' | '>') => "each arrow begins a line of its own",
        Some('-' | '=') if rest[1..].starts_with('>') => "each arrow begins a line of its own",
        Some(',' | '↦' | '|' | '=') => FORM,
        _ => return error,
    };
    error.without_help().help(advice)
}

impl Reader<'_> {
    /// With `is_in_place`, the spans point into the whole text, which takes time in proportion to that.
    fn parse(&self, span: Span, is_in_place: bool) -> Result<Expr> {
        let written = &self.text[span.range()];
        if written.trim().is_empty() {
            return Err(Error::syntax(Span { end: span.start, ..span }, "expected a term here").help(FORM));
        }
        if !is_in_place && let Ok(term) = parse(written) {
            return Ok(term);
        }
        parse(&(" ".repeat(span.start as usize) + written)).map_err(|error| {
            let rest = self.text.get(error.span().start as usize..).unwrap_or_default();
            let count = refuse_a_count(rest, error.span()).filter(|_| error.span().start == span.start);
            count.unwrap_or_else(|| with_advice(error, rest))
        })
    }

    fn define(&mut self, name: &Name, is_in_place: bool) -> Result<()> {
        let Some(span) = self.unread.remove(name) else { return Ok(()) };
        let meaning = self.parse(span, is_in_place)?;
        let meaning = deep(|| self.expanded(&meaning, span, is_in_place))?;
        self.definitions.insert(name.clone(), meaning);
        Ok(())
    }

    /// Without abbreviations, and with its size.
    fn expanded(&mut self, term: &Expr, span: Span, is_in_place: bool) -> Result<(Expr, usize)> {
        let (mut size, mut defined) = (0usize, Ok(()));
        let expanded = replaced(term, &mut |part, bound| {
            let definition = match &part.kind {
                Kind::Var(name) if bound.get(name).is_none() && defined.is_ok() => {
                    defined = self.define(name, is_in_place);
                    self.definitions.get(name)
                }
                _ => None,
            };
            size = size.saturating_add(definition.map_or(1, |(_, size)| *size));
            definition.map(|(meaning, _)| meaning.clone())
        });
        if size > Detail::WHOLE.nodes {
            return Err(limits::exceeded("this term has more than the limit of 2^21 nodes").at(span));
        }
        defined.map(|()| (expanded, size))
    }

    fn line(&mut self, pair: Pair<'_>) -> Result<Line> {
        let (span, is_first) = (span_of(&pair), pair.as_rule() == Rule::line);
        let (mut has_star, mut store, mut output) = (false, None, None);
        // What lies between the store and the output may be names of rules, or more of the term.
        let (mut core, mut lead, mut tails, mut labels) = (span, None, Vec::new(), Vec::new());
        for part in pair.into_inner().flatten() {
            match part.as_rule() {
                Rule::star => has_star = true,
                Rule::lead => lead = Some(span_of(&part)),
                Rule::store => {
                    labels.extend(lead.take());
                    store = Some(self.store(part, is_first)?);
                }
                Rule::term => core = span_of(&part),
                Rule::tail if output.is_some() => labels.push(span_of(&part)),
                Rule::tail => tails.push(span_of(&part)),
                Rule::output => output = Some(part.as_str()["prints".len()..].trim_start().to_owned()),
                _ => {}
            }
        }
        let whole = lead.unwrap_or(core).to(tails.last().copied().unwrap_or(core));
        let own: FxHashSet<&str> = words(&self.text[core.range()]).collect();
        let is_label = |span: &Span| !is_first && self.vocabulary.is_label(&self.text[span.range()], &own);
        let in_term = tails.iter().rposition(|tail| !is_label(tail)).map_or(0, |last| last + 1);
        let mut place =
            lead.filter(|it| !is_label(it)).unwrap_or(core).to(*tails[..in_term].last().unwrap_or(&core));
        let written = match self.parse(place, is_first) {
            Ok(term) => {
                labels.extend(lead.filter(is_label).into_iter().chain(tails.drain(in_term..)));
                term
            }
            Err(error) => {
                place = whole;
                self.parse(whole, is_first).map_err(|_| error)?
            }
        };
        let (term, size) = self.expanded(&written, place, is_first)?;
        if is_first {
            self.vocabulary.0.extend(words(&print::line(&term)).map(Name::from));
        }
        let offset = if is_first { 0 } else { place.start };
        let bare = lead.filter(|lead| lead.end <= place.start && store.is_none());
        let doubt = self.vocabulary.doubt(&written, self.text, offset, bare);
        let rules = labels.iter().flat_map(|label| rule_names(&self.text[label.range()])).collect();
        Ok(Line { span, has_star, rules, store, term, size, output, doubt })
    }

    fn store(&mut self, pair: Pair<'_>, is_first: bool) -> Result<Vec<Cell>> {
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
            let content = |span| Ok(self.expanded(&self.parse(span, false)?, span, false)?.0);
            let contents = parts.iter().filter(|part| part.as_rule() == Rule::content).map(span_of);
            cells.push(Cell {
                name,
                is_array: parts.iter().any(|part| part.as_rule() == Rule::array),
                contents: contents.map(content).collect::<Result<_>>()?,
            });
        }
        Ok(cells)
    }
}

/// `Seq 1` is taken for `Seq-1`.
fn rule_names(label: &str) -> Vec<String> {
    let mut names = Vec::<String>::new();
    for word in label.split(|c: char| !c.is_alphanumeric() && !"-_'".contains(c)).filter(|it| !it.is_empty())
    {
        match names.last_mut().filter(|_| word.parse::<u8>().is_ok()) {
            Some(last) => last.extend(["-", word]),
            None => names.push(word.to_owned()),
        }
    }
    names
}
