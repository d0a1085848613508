//! A tree as an outline: a judgement on each line, with its premises indented below it.

use super::Manuscript;
use super::lines::{Line, is_unfinished};
use super::tokens::{Token, TokenKind, bracketed, has_an_arrow, open_brackets, outermost, span_of};
use crate::source::{Error, Result, limits};

const MOST_PREMISES: usize = 100;

/// A judgement, or a side condition.
pub(crate) struct OutlineItem<'t> {
    pub tokens: Vec<Token<'t>>,
    /// The number of the item that it is a premise of. Only the first has none.
    pub conclusion: Option<usize>,
    /// Whether a `✗` marks it as the place where a run fails.
    pub is_crossed: bool,
}

/// A comparison, which has no arrow and yet is whole.
fn is_a_condition(tokens: &[Token<'_>]) -> bool {
    let has = |signs: &[&str]| outermost(tokens).any(|(_, it)| signs.contains(&it.text));
    (tokens[0].kind != TokenKind::Sign || matches!(tokens[0].text, "(" | "-"))
        && has(&["=", "==", "!=", "≠", "<", "<=", "≤", ">", ">=", "≥", "&&", "||", "∧", "∨"])
        && !has(&[",", ":=", ";", "do", "then", "else"])
}

/// Whether it begins with a rule's name in square brackets.
fn is_labelled(tokens: &[Token<'_>]) -> bool {
    let is_a_name = |inside: &[Token<'_>]| {
        inside.first().is_some_and(Token::is_word)
            && !inside.iter().any(|it| it.is_arrow() || it.text.contains(['=', ':']))
    };
    tokens[0].text == "[" && bracketed(tokens).is_some_and(|(inside, _)| is_a_name(inside))
}

/// Joins each judgement that is broken over several lines.
fn joined<'t>(lines: &[Line<'t>]) -> Vec<Line<'t>> {
    let (mut joined, mut depth, mut is_whole) = (Vec::<Line<'t>>::new(), 0, true);
    let is_drawn = lines.iter().any(|line| line.is_a_branch);
    for line in lines.iter().filter(|line| !is_a_remark(&line.tokens)) {
        let (first, has_its_own_arrow) = (line.tokens[0], has_an_arrow(&line.tokens));
        let is_a_condition =
            !has_its_own_arrow && (line.is_a_branch || !is_drawn) && is_a_condition(&line.tokens);
        let begins_an_item = has_its_own_arrow && !first.is_arrow() || is_a_condition || first.text == "⟨";
        let is_awaited = |last: &Line<'_>| {
            depth > 0 || !is_whole || is_unfinished(&last.tokens) && !is_crossed(&last.tokens)
        };
        match joined.last_mut().filter(|_| !line.is_a_branch && !is_labelled(&line.tokens)) {
            Some(last) if is_awaited(last) || !begins_an_item => {
                last.tokens.extend(&line.tokens);
                for token in &line.tokens {
                    depth += token.opens();
                    is_whole |= depth == 0 && token.is_arrow();
                }
            }
            _ => {
                (depth, is_whole) = (open_brackets(&line.tokens), has_its_own_arrow || is_a_condition);
                joined.push(line.clone());
            }
        }
    }
    joined
}

fn is_crossed(tokens: &[Token<'_>]) -> bool {
    tokens.iter().any(|it| it.text == "✗")
}

fn begins_with(tokens: &[Token<'_>], texts: &[&str]) -> bool {
    tokens.iter().map(|it| it.text).take(texts.len()).eq(texts.iter().copied())
}

/// What `derive` says below a tree that it has cut.
fn is_a_remark(tokens: &[Token<'_>]) -> bool {
    begins_with(tokens, &["The", "tree", "is", "cut"])
}

impl<'t> Manuscript<'t> {
    /// In the order of the lines.
    pub fn outline(&self) -> Result<Vec<OutlineItem<'t>>> {
        // Each judgement that a line may be a premise of: its indent, its number, and how many premises it has.
        let (mut items, mut open) = (Vec::new(), Vec::<(usize, usize, usize)>::new());
        for Line { indent, mut tokens, .. } in joined(&self.lines) {
            let is_crossed = is_crossed(&tokens);
            let is_ours = |at: &usize| {
                tokens[*at].text == "✗" || begins_with(&tokens[*at..], &["(", "premises", "cut"])
            };
            tokens.truncate((0..tokens.len()).find(is_ours).unwrap_or(tokens.len()));
            while open.pop_if(|(own, ..)| *own >= indent).is_some() {}
            let conclusion = open.last().map(|(_, number, _)| *number);
            if let Some((.., premises)) = open.last_mut() {
                *premises += 1;
                if *premises > MOST_PREMISES {
                    return Err(limits::exceeded("a node may have at most 100 premises").at(span_of(&tokens)));
                }
            }
            if conclusion.is_none() && !items.is_empty() {
                return Err(Error::syntax(span_of(&tokens), "this line is not indented below any other").help(
                    "a file holds one tree: its conclusion comes first, and each premise is indented below what it proves",
                ));
            }
            if has_an_arrow(&tokens) {
                open.push((indent, items.len(), 0));
            }
            items.push(OutlineItem { tokens, conclusion, is_crossed });
        }
        Ok(items)
    }
}
