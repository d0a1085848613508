//! From text to atoms and lists.

use crate::lref::ast::Kind;
use crate::source::limits::MAX_NESTING;
use crate::source::syntax::{self, Mistake, span_of};
use crate::source::{Error, Result, Span, hints};

#[derive(pest_derive::Parser)]
#[grammar = "source/spaces.pest"]
#[grammar = "notations/sexp/grammar.pest"]
struct Grammar;

#[derive(Clone)]
pub(super) struct Datum<'t>(pest::iterators::Pair<'t, Rule>);

pub(super) fn read(text: &str) -> Result<Vec<Datum<'_>>> {
    let pairs = syntax::run_grammar::<Grammar, _>(Rule::program, text, MAX_NESTING)?;
    match syntax::first_mistake(&pairs, |rule, _| matches!(rule, Rule::no_close | Rule::no_end)) {
        Some(mistake) => Err(explain(&mistake)),
        None => Ok(data(pairs).collect()),
    }
}

fn data(pairs: pest::iterators::Pairs<'_, Rule>) -> impl Iterator<Item = Datum<'_>> {
    pairs.filter(|pair| matches!(pair.as_rule(), Rule::list | Rule::atom)).map(Datum)
}

fn explain(mistake: &Mistake<'_, Rule>) -> Error {
    let (found, opener) = (mistake.found(), mistake.opener());
    let error = |message: String| Error::syntax(mistake.found_span(), message);
    hints::stray_character(mistake).unwrap_or_else(|| match (mistake.rule, found) {
        (Rule::no_close, "" | ")" | "]") => {
            mistake.unclosed(opener, if &mistake.text[opener.range()] == "(" { ")" } else { "]" })
        }
        (_, ")" | "]") => error(format!("this `{found}` closes nothing"))
            .help("remove it, or add the bracket that opens it"),
        (_, "\"") => error("this language has no strings".to_owned()),
        (_, "'" | "`" | ",") => error("this language has no quotation, symbols or lists".to_owned()),
        _ => mistake.expected("a number, a name or a parenthesis"),
    })
}

impl<'t> Datum<'t> {
    pub fn span(&self) -> Span {
        span_of(&self.0)
    }

    pub fn atom(&self) -> Option<&'t str> {
        (self.0.as_rule() == Rule::atom).then(|| self.0.as_str())
    }

    /// Empty for an atom.
    pub fn items(&self) -> Vec<Datum<'t>> {
        data(self.0.clone().into_inner()).collect()
    }

    /// All the atoms in it, at any depth.
    pub fn atoms(&self) -> impl Iterator<Item = &'t str> + use<'t> {
        let inner = self.0.clone().into_inner().flatten().filter_map(|pair| Datum(pair).atom());
        self.atom().into_iter().chain(inner)
    }

    /// The atom with which a list begins.
    pub fn head(&self) -> Option<&'t str> {
        data(self.0.clone().into_inner()).next()?.atom()
    }

    /// The number or the boolean that it is, if any.
    pub fn literal(&self) -> Result<Option<Kind>> {
        let Some(atom) = self.atom() else { return Ok(None) };
        let digits = atom.strip_prefix(['-', '−', '+']).unwrap_or(atom);
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        Ok(Some(match atom {
            "#t" | "#true" => Kind::Bool(true),
            "#f" | "#false" => Kind::Bool(false),
            _ if is_number(digits) => {
                let magnitude = syntax::integer(digits, self.span())?;
                Kind::Int(if atom.starts_with(['-', '−']) { magnitude.negated() } else { magnitude })
            }
            _ if is_number(&digits.replacen('.', "", 1)) => return Err(hints::decimal_number(self.span())),
            _ if atom.starts_with('#') => {
                return Err(Error::syntax(self.span(), "after `#` there can only be `t` or `f`"));
            }
            _ => return Ok(None),
        }))
    }

    pub fn symbol(&self) -> Result<&'t str> {
        let symbol = if self.literal()?.is_some() { None } else { self.atom() };
        symbol.ok_or_else(|| Error::syntax(self.span(), "expected a name here"))
    }
}
