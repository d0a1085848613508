//! Reads a written tree: a judgement on each line, with its premises indented below it.

use super::sheet::{Line, Sheet, open_brackets};
use crate::rules::parse::judgements::at_the_arrow;
use crate::rules::parse::tokens::{Kind, Token, span_of};
use crate::rules::term::{Form, Sort, Term};
use crate::rules::{Arrow, Goal, Outcome, RuleSet};
use crate::source::{Error, Result, Span};

const FORM: &str =
    "each line is a judgement such as `[Assign] {}, x := 1 ⇓ {x ↦ 1}`, with its premises indented below it";

/// A judgement as it was written.
#[derive(Clone)]
pub(crate) struct Claim {
    pub span: Span,
    pub label: Option<String>,
    /// Its arrow is `Big` only if `⇓` was written.
    pub goal: Goal,
    /// `None` for a `?`.
    pub outcome: Option<Outcome>,
}

pub(crate) struct Node {
    pub claim: Claim,
    pub premises: Vec<usize>,
    /// Side conditions that stand among its premises.
    pub conditions: Vec<(Span, Term)>,
}

pub(crate) struct Tree {
    /// In the order of the lines. The first is the root.
    pub nodes: Vec<Node>,
    /// Whether it is marked as that of a run that fails, so that `?` says that there is no outcome.
    pub is_stuck: bool,
    pub abbreviations: Vec<(Term, String)>,
}

fn condition(sheet: &Sheet<'_>, tokens: &[Token<'_>]) -> Option<Term> {
    let has_no_variable = |term: &Term| {
        term.walk().all(|it| {
            it.form() == Some(Form::Lookup) || it.parts().iter().all(|part| part.sort() != Sort::Variable)
        })
    };
    sheet.syntax().expression(tokens).ok().filter(|it| it.form() == Some(Form::Binary) && has_no_variable(it))
}

fn needs_more(last: &Token<'_>) -> bool {
    last.is_arrow()
        || "if then else while do not := + - * / % < <= >= == != && ||".split(' ').any(|it| it == last.text)
}

/// Joins each judgement that is broken over several lines.
fn joined<'t>(sheet: &Sheet<'t>) -> Vec<Line<'t>> {
    let (mut lines, mut depth, mut has_an_arrow) = (Vec::<Line<'t>>::new(), 0, true);
    let is_drawn = sheet.lines.iter().any(|line| line.is_a_branch);
    for line in &sheet.lines {
        let (first, own_arrow) = (line.tokens[0], at_the_arrow(&line.tokens));
        let is_labelled = first.text == "["
            && line.tokens.get(1).is_some_and(|it| it.kind == Kind::Word)
            && !line
                .tokens
                .iter()
                .take_while(|it| it.text != "]")
                .any(|it| it.is_arrow() || it.text.contains('='));
        let is_unfinished = depth > 0
            || !has_an_arrow
            || lines.last().and_then(|it| it.tokens.last()).is_some_and(needs_more);
        let is_whole = own_arrow.is_some_and(|it| !it.0.is_empty())
            || own_arrow.is_none()
                && (line.is_a_branch || !is_drawn)
                && condition(sheet, &line.tokens).is_some();
        match lines.last_mut().filter(|_| !line.is_a_branch && !is_labelled && (is_unfinished || !is_whole)) {
            Some(last) => {
                last.tokens.extend(&line.tokens);
                for token in &line.tokens {
                    depth += token.opens();
                    has_an_arrow |= depth == 0 && token.is_arrow();
                }
            }
            None => {
                (depth, has_an_arrow) = (open_brackets(&line.tokens), is_whole);
                lines.push(line.clone());
            }
        }
    }
    lines
}

fn claim<'t>(sheet: &Sheet<'t>, tokens: &[Token<'t>]) -> Result<Claim> {
    let span = span_of(tokens);
    let read = |tokens: &[Token<'t>]| {
        let (left, sign, right) =
            at_the_arrow(tokens).ok_or_else(|| Error::syntax(span, "this line has no arrow"))?;
        let (syntax, statement) = (sheet.syntax(), |tokens: &[Token<'_>]| sheet.statement(tokens));
        let is_open = matches!(right, [only] if only.text == "?");
        let outcome = (!is_open)
            .then(|| syntax.outcome(right, &statement).map_err(|error| error.at(sign.span)))
            .transpose();
        let (state, term) = syntax.given(left, outcome.as_ref().ok().and_then(Option::as_ref), &statement)?;
        let mut outcome = outcome?;
        if term.is_a(Sort::Statement) && outcome.as_ref().is_some_and(|it| it.state.is_none()) {
            syntax.state(right)?;
        }
        // Some books write the state beside an expression's outcome too.
        if let Some(outcome) = outcome.as_mut().filter(|it| !term.is_a(Sort::Statement) && it.term.is_some())
        {
            outcome.state.take_if(|own| *own == state);
        }
        let is_of_three_parts = term.form() == Some(Form::Seq) && left.iter().any(|it| it.text == "for");
        Ok((
            Goal { state, term, arrow: if sign.kind == Kind::BigArrow { Arrow::Big } else { Arrow::Small } },
            outcome,
            is_of_three_parts,
        ))
    };
    let ((goal, outcome, may_be_a_for), labels) =
        sheet.labelled(tokens, read).map_err(|error| error.at(span).help(FORM))?;
    // `for (s1; e; s2) s` is read as the sequence that it stands for.
    let label = labels.into_iter().next().filter(|label| !(may_be_a_for && label == "For"));
    Ok(Claim { span, label, goal, outcome })
}

impl Tree {
    pub fn read(text: &str, rules: &RuleSet) -> Result<Tree> {
        let mut sheet = Sheet::read(text, rules)?;
        sheet
            .lines
            .retain(|line| !line.tokens.iter().map(|it| it.text).take(4).eq(["The", "tree", "is", "cut"]));
        let mut tree =
            Tree { nodes: Vec::new(), is_stuck: false, abbreviations: sheet.abbreviations.clone() };
        let mut open = Vec::<(usize, usize)>::new();
        for Line { indent, mut tokens, .. } in joined(&sheet) {
            let cross = tokens.iter().position(|it| it.text == "✗");
            tree.is_stuck |= cross.is_some();
            let cut =
                tokens.windows(3).position(|it| it.iter().map(|it| it.text).eq(["(", "premises", "cut"]));
            tokens.truncate(cut.or(cross).unwrap_or(tokens.len()));
            while open.pop_if(|(own, _)| *own >= indent).is_some() {}
            let number = tree.nodes.len();
            match (open.last(), condition(&sheet, &tokens)) {
                (Some(&(_, conclusion)), Some(test)) => {
                    tree.nodes[conclusion].conditions.push((span_of(&tokens), test))
                }
                (None, _) if number > 0 => {
                    return Err(Error::syntax(span_of(&tokens), "this line is not indented below any other")
                        .help("a file holds one tree: its conclusion comes first, and each premise is indented below what it proves"));
                }
                (conclusion, _) => {
                    conclusion
                        .into_iter()
                        .for_each(|&(_, conclusion)| tree.nodes[conclusion].premises.push(number));
                    tree.nodes.push(Node {
                        claim: claim(&sheet, &tokens)?,
                        premises: Vec::new(),
                        conditions: Vec::new(),
                    });
                    open.push((indent, number));
                }
            }
        }
        if tree.nodes.is_empty() {
            Err(Error::syntax(Span::new(0, 0), "expected a judgement").help(FORM))
        } else {
            Ok(tree)
        }
    }
}
