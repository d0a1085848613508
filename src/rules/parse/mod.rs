//! Reads a file of rules, and a program that is to be run by one.

mod expressions;
pub(crate) mod judgements;
pub(crate) mod phrases;
mod rule;
pub(crate) mod tokens;

use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use self::phrases::{Names, Parser, Syntax};
use self::tokens::{Grammar, Kind, Part, Token, outermost, span_of};
use super::term::{Form, Sort, Term};
use super::{Arrow, BUILT_IN, Construct, Law, Piece, Rule, RuleSet};
use crate::source::limits::{self, MAX_NESTING};
use crate::source::render::listed;
use crate::source::syntax::{self, Mistake};
use crate::source::{Error, Name, Result, Source, Span, hints};

const MOST_BYTES: usize = 1 << 20;
const MOST_CONSTRUCTS: usize = 200;
const SHAPE: &str =
    "a rule is its premises, a bar such as `--- Name`, and its conclusion, with no blank line between them";

pub(crate) fn program(rules: &RuleSet, text: &str) -> Result<Term> {
    Syntax { constructs: &rules.constructs, names: Names::Variables(&FxHashMap::default()) }
        .statement(&tokens::of_text(text)?)
}

pub(crate) fn file(source: &Source) -> Result<RuleSet> {
    read(source).map_err(|error| error.within(source))
}

pub(super) fn no_rules_for(word: &str, span: Span) -> Error {
    Error::syntax(span, format!("`{word}` has no rules"))
        .help("rules speak of states alone, so `print` and `read` are left out")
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
    pairs.clone().flatten().try_for_each(|pair| tokens::refuse_an_open_comment(&pair))?;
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
        constructs.push(construct(&tokens::inside(phrase), &constructs)?);
    }
    let syntax = Syntax { constructs: &constructs, names: Names::Placeholders };
    let mut places = Vec::new();
    for pair in all(Part::rule) {
        let (rule, place) = own_rule(syntax, pair)?;
        places.push((rule.clone(), place));
        // It stands where the rule that it replaces stood, as the order decides a trace's choices.
        let at = rules.iter().rposition(|other| other.name == rule.name).map_or(rules.len(), |at| at + 1);
        rules.insert(at, rule);
    }
    rules.retain(|rule| !rule.is_inherited || places.iter().all(|(own, _)| own.name != rule.name));
    refuse_mixed_steps(&rules, &places)?;
    let laws = all(Part::law)
        .flat_map(Pair::into_inner)
        .map(|it| law(syntax, &tokens::inside(it)))
        .collect::<Result<_>>()?;
    let keeps_l_while = whole > 0
        && rules.iter().filter(|it| it.is_inherited).count() == whole
        && places.iter().all(|(rule, _)| rule.conclusion.goal.term.has_a_construct());
    Ok(RuleSet { keeps_l_while, ..RuleSet::new(source.clone(), constructs, rules, laws) })
}

fn explain(mistake: &Mistake<'_, Part>) -> Error {
    let (line, inside) = (mistake.rest_of_line().trim(), mistake.inside.first().map(|it| it.0));
    match (mistake.rule, inside) {
        (Part::no_bar, _) => {
            let first = mistake.token_at(mistake.inside[0].1);
            let word = mistake.text[first.range()].to_lowercase();
            Error::syntax(first, "these premises have no bar below them")
                .maybe_help(hints::did_you_mean(&word, ["extends", "construct", "drop", "law"]))
                .help(SHAPE)
        }
        (Part::no_label, Some(Part::rule)) => Error::syntax(mistake.before[0], "this rule has no name")
            .help("write one after the bar, as in `--- Repeat-True`"),
        (Part::no_conclusion, _) => {
            Error::syntax(mistake.before[0], "this rule has no conclusion").help(SHAPE)
        }
        (Part::no_line_end, Some(Part::rule)) if line.starts_with(['-', '─']) => mistake
            .expected("the end of the line")
            .help("write one rule below the other, and not side by side"),
        (Part::no_line_end, Some(Part::rule)) => mistake
            .expected("the end of the line")
            .help("a side condition stands above the bar, with the premises"),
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

fn construct(tokens: &[Token<'_>], earlier: &[Construct]) -> Result<Construct> {
    let (span, syntax) = (span_of(tokens), Syntax { constructs: &[], names: Names::Placeholders });
    let (mut parser, mut pieces, mut parts) = (Parser::new(syntax, tokens, span), Vec::new(), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        parser.at = at;
        let placeholder = parser.name(0).and_then(Result::ok);
        let piece = match placeholder.as_ref().map(Term::sort) {
            Some(Sort::State | Sort::Operator) => {
                return Err(parser.expected("a word, or a placeholder for a part of a statement"));
            }
            Some(_) if placeholder.as_ref().is_some_and(|it| parts.contains(it)) => {
                return Err(Error::syntax(token.span, format!("`{}` stands twice", token.text))
                    .help("give each place a name of its own, as in `s1 par s2`"));
            }
            Some(sort) => Piece::Place(sort),
            None => Piece::Word(token.text.into()),
        };
        parts.extend(placeholder);
        pieces.push((piece, at > 0 && tokens[at - 1].span.end < token.span.start));
    }
    let shape = |pieces: &[(Piece, bool)]| pieces.iter().map(|it| it.0.clone()).collect::<Vec<_>>();
    let why_not = match &shape(&pieces)[..] {
        _ if earlier.len() >= MOST_CONSTRUCTS => {
            return Err(limits::exceeded("a file may have at most 200 constructs").at(span));
        }
        _ if syntax.statement(tokens).is_ok() => {
            "L_While has this statement already; a rule for it needs no `construct`"
        }
        own if earlier.iter().any(|it| shape(&it.pieces) == own) => "this construct is declared already",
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
                pieces,
                pattern: Term::node(Form::Own(earlier.len() as u16), parts, span),
            });
        }
    };
    Err(Error::syntax(span, why_not)
        .help("examples are `construct repeat s until b` and `construct s1 par s2`"))
}

/// With the place of its conclusion.
fn own_rule(syntax: Syntax<'_>, pair: Pair<'_, Part>) -> Result<(Rule, Span)> {
    let mut parts = syntax::Parts::of(pair);
    let premises: Vec<_> = parts.take_one().into_inner().map(tokens::inside).collect();
    let (name, conclusion): (Name, _) =
        (syntax::normalized(parts.after_token().as_str()), parts.find(|it| it.as_rule() != Part::EOI));
    let conclusion = conclusion.map(tokens::inside).unwrap_or_default();
    Ok((rule::read(syntax, name, &premises, &conclusion)?, span_of(&conclusion)))
}

fn refuse_mixed_steps(rules: &[Rule], own: &[(Rule, Span)]) -> Result<()> {
    let of_statements = |rule: &Rule| {
        let premises = rule
            .premises
            .iter()
            .filter_map(|it| if let super::Premise::Judgement(it) = it { Some(it) } else { None });
        premises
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

/// A law that is in no file, with or without its first word.
pub(crate) fn lone_law(rules: &RuleSet, source: &Source) -> Result<Law> {
    let read = || {
        let tokens = tokens::of_text(source.text())?;
        let tokens = &tokens[usize::from(tokens.first().is_some_and(|it| it.text == "law"))..];
        law(Syntax { constructs: &rules.constructs, names: Names::Placeholders }, tokens)
    };
    read().map_err(|error| error.at(Span::new(0, 0)).within(source))
}

fn law(syntax: Syntax<'_>, tokens: &[Token<'_>]) -> Result<Law> {
    let (span, outer) = (span_of(tokens), outermost(tokens));
    let Some(&middle) = outer.iter().find(|&&at| tokens[at].text == "⟺") else {
        syntax
            .statement(tokens)
            .err()
            .filter(|_| tokens.iter().any(|it| it.text == "⟺"))
            .map_or(Ok(()), Err)?;
        return Err(Error::syntax(span, "a law has two sides, with `⟺` or `<=>` between them"));
    };
    let is_condition =
        |at: usize| tokens.get(at + 2).is_some_and(|it| matches!(it.text, "≠" | "!=" | "∉" | "not" | "<>"));
    let is_a_word =
        syntax.constructs.iter().any(|it| it.pieces.iter().any(|it| it.0 == Piece::Word("where".into())));
    let end = outer
        .iter()
        .copied()
        .find(|&at| at > middle && tokens[at].text == "where" && (!is_a_word || is_condition(at)));
    let side = |side: &[Token<'_>]| {
        let statement = syntax.statement(side)?;
        let state = statement.walk().find(|it| it.sort() == Sort::State).map(Term::span);
        match state {
            _ if side.is_empty() => {
                Err(Error::syntax(tokens[middle].span, "a law has a statement on each side of this"))
            }
            Some(state) => Err(Error::syntax(state, "a law is about all states, and names none")),
            None => Ok(statement),
        }
    };
    let sides = [side(&tokens[..middle])?, side(&tokens[middle + 1..end.unwrap_or(tokens.len())])?];
    let conditions = end.map_or(Ok(Vec::new()), |at| {
        conditions(Parser::new(syntax, &tokens[at + 1..], tokens[at].span), &sides)
    })?;
    Ok(Law { sides, conditions, span })
}

/// `x ≠ y, x ∉ e`
fn conditions(mut parser: Parser<'_>, sides: &[Term; 2]) -> Result<Vec<[Term; 2]>> {
    let mut conditions = Vec::new();
    loop {
        let variable = parser.variable()?;
        let is_unequal = ["≠", "!=", "<>"].iter().any(|sign| parser.take(sign));
        if !(is_unequal || parser.take("∉") || parser.take("not") && parser.take("in")) {
            return Err(parser
                .expected("`≠` or `∉`")
                .help("the conditions are `x ≠ y` or `x != y`, and `x ∉ e` or `x not in e`"));
        }
        let other = match parser.tokens.get(parser.at).filter(|it| it.kind == Kind::Word && !is_unequal) {
            Some(_) => parser
                .name(0)
                .unwrap_or_else(|| Err(parser.expected("a placeholder")))
                .inspect(|_| parser.at += 1)?,
            None => parser.variable()?,
        };
        if let Some(absent) = [&variable, &other]
            .into_iter()
            .find(|it| !sides.iter().any(|side| side.walk().any(|part| part == *it)))
        {
            return Err(Error::syntax(absent.span(), "this placeholder stands on neither side of the law"));
        }
        conditions.push([variable, other]);
        if parser.at == parser.tokens.len() {
            return Ok(conditions);
        } else if !parser.take("and") {
            parser.expect(",")?;
        }
    }
}
