//! Reads the judgements of a written tree.

use super::abbreviations::Glossary;
use crate::layout::{Manuscript, OutlineItem, Token, TokenKind, has_an_arrow, refuse_an_omission, span_of};
use crate::rules::parse::judgements::at_the_arrow;
use crate::rules::parse::terms::{BareBodies, TermReader};
use crate::rules::term::{Form, Sort, Term};
use crate::rules::{Arrow, Goal, Outcome, RuleSet};
use crate::source::{Error, Result, Span, Warning};

const FORM: &str =
    "each line is a judgement such as `[Assign] {}, x := 1 ⇓ {x ↦ 1}`, with its premises indented below it";

/// A judgement as it was written.
#[derive(Clone)]
pub(crate) struct WrittenJudgement {
    pub span: Span,
    pub labels: Vec<String>,
    /// Its arrow is `Big` only if `⇓` was written.
    pub goal: Goal,
    /// `None` for a `?`.
    pub outcome: Option<Outcome>,
}

pub(crate) struct WrittenNode {
    pub claim: WrittenJudgement,
    pub premises: Vec<usize>,
    /// Side conditions that stand among its premises.
    pub conditions: Vec<(Span, Term)>,
}

pub(crate) struct WrittenTree {
    /// In the order of the lines. The first is the root.
    pub nodes: Vec<WrittenNode>,
    /// Whether it is marked as that of a run that fails, so that `?` says that there is no outcome.
    pub is_stuck: bool,
    pub abbreviations: Vec<(Term, String)>,
}

fn condition(reader: &TermReader<'_>, tokens: &[Token<'_>]) -> Option<Term> {
    let has_no_variable = |term: &Term| {
        term.walk().all(|it| {
            it.form() == Some(Form::Lookup) || it.parts().iter().all(|part| part.sort() != Sort::Variable)
        })
    };
    reader.expression(tokens).ok().filter(|it| it.form() == Some(Form::Binary) && has_no_variable(it))
}

fn claim<'t>(glossary: &Glossary<'t>, tokens: &[Token<'t>]) -> Result<WrittenJudgement> {
    refuse_an_omission(tokens)?;
    let (span, reader) = (span_of(tokens), &glossary.reader);
    let read = |tokens: &[Token<'t>]| {
        let (left, sign, right) =
            at_the_arrow(tokens).ok_or_else(|| Error::syntax(span, "this line has no arrow"))?;
        let is_open = matches!(right, [only] if only.text == "?");
        let outcome =
            (!is_open).then(|| reader.outcome(right).map_err(|error| error.at(sign.span))).transpose();
        let (state, term) = reader.given(left, outcome.as_ref().ok().and_then(Option::as_ref))?;
        let mut outcome = outcome?;
        if term.is_a(Sort::Statement) && outcome.as_ref().is_some_and(|it| it.state.is_none()) {
            reader.state(right)?;
        }
        // Some books write the state beside an expression's outcome too.
        if let Some(outcome) = outcome.as_mut().filter(|it| !term.is_a(Sort::Statement) && it.term.is_some())
        {
            outcome.state.take_if(|own| *own == state);
        }
        let is_of_three_parts = term.form() == Some(Form::Seq) && left.iter().any(|it| it.text == "for");
        Ok((
            Goal {
                state,
                term,
                arrow: if sign.kind == TokenKind::BigArrow { Arrow::Big } else { Arrow::Small },
            },
            outcome,
            is_of_three_parts,
        ))
    };
    let ((goal, outcome, may_be_a_for), mut labels) =
        glossary.with_names(tokens, read).map_err(|error| error.at(span).help(FORM))?;
    // These are what `derive` prints where it names no rule. `for (s1; e; s2) s` is read as the sequence that it stands for.
    labels.retain(|label| !(matches!(&**label, "[Expr]" | "[?]") || may_be_a_for && label == "[For]"));
    Ok(WrittenJudgement { span, labels, goal, outcome })
}

impl WrittenTree {
    pub fn read(
        work: &Manuscript<'_>,
        rules: &RuleSet,
        bare_bodies: BareBodies,
    ) -> Result<(WrittenTree, Vec<Warning>)> {
        let (glossary, items) = (Glossary::of(work, rules, bare_bodies)?, work.outline()?);
        if items.is_empty() {
            return Err(Error::syntax(Span::new(0, 0), "expected a judgement").help(FORM));
        }
        // For each item, the number of its node.
        let (mut nodes, mut numbers) = (Vec::<WrittenNode>::new(), Vec::new());
        for OutlineItem { tokens, conclusion, .. } in &items {
            let (number, conclusion) = (nodes.len(), conclusion.map(|item| numbers[item]));
            numbers.push(number);
            if let Some(conclusion) = conclusion.map(|at: usize| &mut nodes[at]) {
                if !has_an_arrow(tokens)
                    && let Some(test) = condition(&glossary.reader, tokens)
                {
                    conclusion.conditions.push((span_of(tokens), test));
                    continue;
                }
                conclusion.premises.push(number);
            }
            nodes.push(WrittenNode {
                claim: claim(&glossary, tokens)?,
                premises: Vec::new(),
                conditions: Vec::new(),
            });
        }
        let (is_stuck, warnings) =
            (items.iter().any(|item| item.is_crossed), glossary.reader.take_warnings());
        Ok((WrittenTree { nodes, is_stuck, abbreviations: glossary.statements }, warnings))
    }
}
