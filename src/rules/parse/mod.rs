//! Reads a file of rules, and a program that is to be run by one.

pub(crate) mod judgements;
mod label;
mod laws;
mod overlaps;
mod rule;
mod states;
pub(crate) mod terms;

use pest::iterators::Pair;

use self::grammar::{Grammar, Rule as Part};
pub(crate) use self::laws::lone_law;
use self::terms::{NamesAre, TermReader, placeholder};
use super::term::{Form, Sort, Term};
use super::{Arrow, BUILT_IN, Construct, Rule, RuleSet};
use crate::layout::{Token, expected, span_of, tokens_within};
use crate::lwhile::parse::vocabulary::{Piece, Wording};
use crate::lwhile::words::KEYWORDS;
use crate::source::limits::{self, MAX_NESTING};
use crate::source::render::listed;
use crate::source::syntax::{self, Mistake};
use crate::source::{Error, Result, Source, Span, hints};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "source/spaces.pest"]
    #[grammar = "source/tokens.pest"]
    #[grammar = "source/comments.pest"]
    #[grammar = "layout/tokens.pest"]
    #[grammar = "rules/grammar.pest"]
    pub struct Grammar;
}

const MOST_BYTES: usize = 1 << 20;
const MOST_CONSTRUCTS: usize = 200;
const SHAPE: &str =
    "a rule is its premises, a bar such as `--- Name`, and its conclusion, with no blank line between them";

pub(crate) fn file(source: &Source) -> Result<RuleSet> {
    read(source).map_err(|error| error.within(source))
}

fn tokens_of<'t>(pair: &Pair<'t, Part>) -> Result<Vec<Token<'t>>> {
    tokens_within(pair.get_input(), syntax::span_of(pair))
}

/// An expression in the place of a value is worked out.
fn computed(term: Term) -> Term {
    let is_plain = term.is_a(Sort::Value) || term.form() == Some(Form::Lookup);
    if is_plain { term } else { Term::node(Form::Computed, [term], Span::NONE) }
}

fn read(source: &Source) -> Result<RuleSet> {
    if source.text().len() > MOST_BYTES {
        return Err(limits::exceeded("a file of rules is larger than the limit of 1 MiB"));
    }
    let pairs = syntax::run_grammar::<Grammar, _>(Part::file, source.text(), MAX_NESTING)?;
    if let Some(comment) = pairs.clone().flatten().find(|pair| pair.as_rule() == Part::unclosed_comment) {
        tokens_of(&comment)?;
    }
    let is_mistake = |part, _: &str| {
        matches!(
            part,
            Part::no_phrase | Part::no_label | Part::no_bar | Part::no_conclusion | Part::no_line_end
        )
    };
    if let Some(mistake) = syntax::first_mistake(&pairs, is_mistake) {
        return Err(explain(&mistake));
    }
    let all = |part: Part| pairs.clone().filter(move |pair| pair.as_rule() == part);
    let (mut constructs, mut rules) = inherited(all(Part::extends).flat_map(Pair::into_inner).collect())?;
    let whole = rules.len();
    for name in all(Part::drop).flat_map(Pair::into_inner) {
        drop_rule(&mut rules, &name)?;
    }
    for phrase in all(Part::construct).flat_map(Pair::into_inner) {
        constructs.push(construct(source.text(), &tokens_of(&phrase)?, &constructs)?);
    }
    let reader = TermReader::new(source.text(), &constructs, NamesAre::Placeholders);
    let mut places = Vec::new();
    for pair in all(Part::rule) {
        let (rule, place) = own_rule(&reader, pair, &places)?;
        places.push((rule.clone(), place));
        // It stands where the rule that it replaces stood, as the order decides a trace's choices.
        let at = rules.iter().rposition(|other| other.name == rule.name).map_or(rules.len(), |at| at + 1);
        rules.insert(at, rule);
    }
    let mut warnings = overlaps::warnings(&constructs, &rules, &places);
    rules.retain(|rule| !rule.is_inherited || places.iter().all(|(own, _)| own.name != rule.name));
    refuse_mixed_steps(&rules, &places)?;
    let laws = all(Part::law)
        .flat_map(Pair::into_inner)
        .map(|it| laws::read(&reader, &tokens_of(&it)?))
        .collect::<Result<_>>()?;
    let keeps_l_while = whole > 0
        && rules.iter().filter(|it| it.is_inherited).count() == whole
        && places.iter().all(|(rule, _)| rule.conclusion.goal.term.has_a_construct());
    warnings.extend(reader.take_warnings());
    Ok(RuleSet { keeps_l_while, warnings, ..RuleSet::new(source.clone(), constructs, rules, laws) })
}

fn explain(mistake: &Mistake<'_, Part>) -> Error {
    let inside = mistake.inside.first().map(|it| it.0);
    match (mistake.rule, inside) {
        (Part::no_bar, _) => {
            let first = mistake.token_at(mistake.inside[0].1);
            let word = mistake.text[first.range()].to_lowercase();
            Error::syntax(first, "these premises have no bar below them")
                .maybe_help(hints::did_you_mean(&word, ["extends", "construct", "drop", "law"]))
                .help(SHAPE)
        }
        (Part::no_conclusion, _) => {
            Error::syntax(mistake.before[0], "this rule has no conclusion").help(SHAPE)
        }
        (Part::no_line_end, Some(Part::rule)) => mistake
            .expected("the end of the line")
            .help("write one rule below the other, and not side by side"),
        (Part::no_line_end, _) => mistake.expected("the end of the line"),
        (_, part) => Error::syntax(mistake.token_at(mistake.inside[0].1), "something must follow this word")
            .help(match part {
                Some(Part::extends) => "name a built-in set, as in `extends small-step`",
                Some(Part::drop) => "name a rule, as in `drop While-True`",
                Some(Part::law) => "write two statements, as in `law s; skip ⟺ s`",
                _ => "write the new statement, as in `construct repeat s until b`",
            }),
    }
}

fn inherited(names: Vec<Pair<'_, Part>>) -> Result<(Vec<Construct>, Vec<Rule>)> {
    let name = match &names[..] {
        [] => BUILT_IN[0].0,
        [only] if only.as_str() == "nothing" => return Ok(Default::default()),
        [only] => only.as_str(),
        [first, second, ..] => {
            return Err(Error::syntax(syntax::span_of(second), "a file extends only one set")
                .related(syntax::span_of(first), "this is the first"));
        }
    };
    let set = RuleSet::built_in(name).ok_or_else(|| {
        Error::syntax(syntax::span_of(&names[0]), format!("there is no built-in set `{name}`"))
            .help(format!("write one of {}, or `nothing`", listed(BUILT_IN.map(|set| set.0))))
    })?;
    Ok((
        set.constructs.clone(),
        set.rules.iter().map(|rule| Rule { is_inherited: true, ..rule.clone() }).collect(),
    ))
}

fn drop_rule(rules: &mut Vec<Rule>, name: &Pair<'_, Part>) -> Result<()> {
    if rules.extract_if(.., |rule| *rule.name == *name.as_str()).count() > 0 {
        return Ok(());
    }
    Err(Error::syntax(syntax::span_of(name), format!("no rule `{}` is inherited", name.as_str()))
        .maybe_help(hints::did_you_mean(name.as_str(), rules.iter().map(|rule| &*rule.name)))
        .help("`whileref rules big-step` prints the rules of that set"))
}

fn construct(text: &str, tokens: &[Token<'_>], earlier: &[Construct]) -> Result<Construct> {
    let (span, mut pieces, mut parts) = (span_of(tokens), Vec::new(), Vec::new());
    for token in tokens {
        let placeholder = placeholder(token.text, token.span).ok().filter(|it| !it.is_ground());
        pieces.push(match placeholder.as_ref().map(Term::sort) {
            Some(Sort::State | Sort::Operator) => {
                return Err(expected("a word, or a placeholder for a part of a statement", &[*token], span));
            }
            Some(_) if placeholder.as_ref().is_some_and(|it| parts.contains(it)) => {
                return Err(Error::syntax(token.span, format!("`{}` stands twice", token.text))
                    .help("give each place a name of its own, as in `s1 par s2`"));
            }
            Some(sort) => Piece::Place(sort),
            None => Piece::Word(token.text.into()),
        });
        parts.extend(placeholder);
    }
    let wording = Wording(pieces);
    // A form that only other courses write, such as `x++`, may be given rules of its own.
    let is_of_the_first_grammar =
        wording.words().all(|it| KEYWORDS.contains(&&**it) || [":=", "=", ";", "in", ".."].contains(&&**it));
    let why_not = match &wording.0[..] {
        _ if earlier.len() >= MOST_CONSTRUCTS => {
            return Err(limits::exceeded("a file may have at most 200 constructs").at(span));
        }
        _ if is_of_the_first_grammar
            && TermReader::new(text, &[], NamesAre::Placeholders).statement(tokens).is_ok() =>
        {
            "L_While has this statement already; a rule for it needs no `construct`"
        }
        _ if earlier.iter().any(|it| it.wording == wording) => "this construct is declared already",
        [Piece::Place(Sort::Statement), Piece::Word(word), ..]
            if matches!(&**word, ";" | "}" | ")" | "else") =>
        {
            "no infix construct can have this word"
        }
        [Piece::Place(_), Piece::Place(_), ..] | [Piece::Place(_)] => {
            "a construct needs a word or a symbol, first or after its first placeholder"
        }
        _ => {
            return Ok(Construct {
                wording,
                spaces: [false]
                    .into_iter()
                    .chain(tokens.windows(2).map(|it| !it[0].touches(&it[1])))
                    .collect(),
                pattern: Term::node(Form::Own(earlier.len() as u16), parts, span),
            });
        }
    };
    Err(Error::syntax(span, why_not)
        .help("examples are `construct repeat s until b` and `construct s1 par s2`"))
}

/// With the place of its conclusion.
fn own_rule(reader: &TermReader<'_>, pair: Pair<'_, Part>, earlier: &[(Rule, Span)]) -> Result<(Rule, Span)> {
    let mut parts = syntax::Parts::of(pair);
    let mut premises: Vec<_> =
        parts.take_one().into_inner().map(|it| tokens_of(&it)).collect::<Result<_>>()?;
    let beside_the_bar = syntax::span_of(&parts.after_token());
    let (name, conditions) = label::read(reader.text, beside_the_bar)?;
    if let Some(warning) = label::doubt(&name, beside_the_bar) {
        reader.warn(warning);
    }
    premises.extend(conditions);
    let conclusion = parts.find(|it| it.as_rule() != Part::EOI).as_ref().map_or(Ok(Vec::new()), tokens_of)?;
    let mut rule = rule::read(reader, name, &premises, &conclusion)?;
    if rule.name.is_empty() {
        rule.name = label::made_up(reader.constructs, &rule, earlier);
    }
    Ok((rule, span_of(&conclusion)))
}

fn refuse_mixed_steps(rules: &[Rule], own: &[(Rule, Span)]) -> Result<()> {
    let of_statements = |rule: &Rule| {
        rule.judgements()
            .chain([&rule.conclusion])
            .filter(|it| it.goal.is_about_a_statement())
            .map(|it| it.goal.arrow)
            .collect::<Vec<_>>()
    };
    let mut by_age = rules.iter().filter(|rule| rule.is_inherited).chain(rules);
    let Some(first) = by_age.find(|rule| rule.conclusion.goal.is_about_a_statement()) else { return Ok(()) };
    let arrow = first.conclusion.goal.arrow;
    let Some((odd, span)) = own.iter().find(|(rule, _)| of_statements(rule).iter().any(|it| *it != arrow))
    else {
        return Ok(());
    };
    let (usual, other, set) = if arrow == Arrow::Big {
        ("big", "small", "small-step-atomic")
    } else {
        ("small", "big", "big-step")
    };
    Err(Error::syntax(
        *span,
        format!("{} has a {other} step of a statement, but {} concludes a {usual} one", odd.name, first.name),
    )
    .note("the rules for statements in one set are all big-step or all small-step")
    .help(format!("write `{}` in it, or begin the file with `extends {set}`", arrow.symbol())))
}
