//! Reads the configurations of a written trace.

use super::sheet::Sheet;
use crate::explain::check::refuse_a_count;
use crate::rules::parse::tokens::{Token, span_of};
use crate::rules::term::Term;
use crate::rules::{Outcome, RuleSet};
use crate::source::{Error, Result, Span};

const FORM: &str =
    "the first line is like `⟨x := 1; y := x, {}⟩`, and each later one like `→ ⟨y := x, {x ↦ 1}⟩`";

pub(crate) struct Line {
    pub span: Span,
    /// Whether its arrow has a star, and so may stand for no step at all.
    pub has_star: bool,
    pub labels: Vec<String>,
    /// Only the first line may lack its state, and only the last its statement.
    pub configuration: Outcome,
}

pub(crate) struct Trace {
    /// The first is the start.
    pub lines: Vec<Line>,
    pub abbreviations: Vec<(Term, String)>,
}

/// Each arrow outside all brackets begins a configuration.
fn parts<'t>(sheet: &Sheet<'t>, rules: &RuleSet) -> Vec<(Option<Token<'t>>, Vec<Token<'t>>)> {
    let (mut parts, mut depth, keywords) = (vec![(None, Vec::new())], 0, rules.keywords());
    for (at, token) in sheet.lines.iter().flat_map(|line| line.tokens.iter().enumerate()) {
        let is_a_word = || keywords.iter().any(|word| **word == *token.text);
        if token.is_arrow()
            && if at == 0 { depth <= 0 || token.text != "↦" } else { depth == 0 && !is_a_word() }
        {
            parts.push((Some(*token), Vec::new()));
            depth = 0;
        } else if let Some((_, tokens)) = parts.last_mut() {
            tokens.push(*token);
            depth += token.opens();
        }
    }
    parts
}

fn line<'t>(
    sheet: &Sheet<'t>,
    arrow: Option<Token<'t>>,
    tokens: &[Token<'t>],
    is_first: bool,
) -> Result<Line> {
    let span = span_of(tokens).or(arrow.map_or(Span::new(0, 0), |it| it.span));
    let read =
        |tokens: &[Token<'t>]| {
            let (syntax, statement) = (sheet.syntax(), |tokens: &[Token<'_>]| sheet.statement(tokens));
            let bare = if let [open, inner @ .., close] = tokens
                && matches!((open.text, close.text), ("⟨", "⟩") | ("<", ">"))
            {
                inner
            } else {
                tokens
            };
            let alone = || statement(bare).map(|term| Outcome { state: None, term: Some(term) });
            match syntax.configuration(tokens, &statement) {
                Some(Ok((state, term))) => Ok(Outcome { state: Some(state), term: Some(term) }),
                Some(Err(error)) if is_first => alone().map_err(|_| error),
                Some(Err(error)) => Err(error),
                None if is_first => alone(),
                None => syntax.state(bare).map(|state| Outcome { state: Some(state), term: None }).map_err(
                    |error| match alone() {
                        Ok(_) => Error::syntax(span, "this line has no state"),
                        Err(other) => {
                            if other.span().start > error.span().start {
                                other
                            } else {
                                error
                            }
                        }
                    },
                ),
            }
        };
    let read = if is_first {
        read(tokens).map(|it| (it, Vec::new())).or_else(|_| sheet.labelled(tokens, read))
    } else {
        sheet.labelled(tokens, read)
    };
    let (configuration, labels) = read.map_err(|error| explained(sheet, tokens, error.at(span)))?;
    let has_star =
        arrow.is_some_and(|it| it.text.contains(['*', '∗', '⋆', '↠', '+', '⁺']) || it.text.ends_with(">>"));
    Ok(Line { span, has_star, labels, configuration })
}

/// Says what a line that cannot be read was probably meant as.
fn explained(sheet: &Sheet<'_>, tokens: &[Token<'_>], error: Error) -> Error {
    let text = sheet.text_of(tokens);
    let opens = |token: &Token<'_>| matches!(token.text, "⟨" | "<");
    let closes = |token: &Token<'_>| matches!(token.text, "⟩" | ">");
    if let Some(count) = tokens.first().and_then(|first| refuse_a_count(text, first.span)) {
        count
    } else if ["stuck", "error", "fail", "abort", "⊥"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
        Error::syntax(span_of(tokens), format!("`{text}` is no configuration"))
            .help("end the trace with the configuration that is stuck; `//` begins a remark")
    } else if let Some(pair) = tokens.windows(2).find(|pair| closes(&pair[0]) && opens(&pair[1])) {
        Error::syntax(pair[1].span, "expected an arrow before this configuration").help(FORM)
    } else if let Some(open) = tokens.first().filter(|first| opens(first) && !tokens.iter().any(closes)) {
        Error::syntax(open.span, format!("this `{}` is not closed", open.text)).help(FORM)
    } else if text.contains('\n') {
        error.note("a line that does not begin with an arrow continues the line before it").help(FORM)
    } else {
        error.help(FORM)
    }
}

impl Trace {
    pub fn read(text: &str, rules: &RuleSet) -> Result<Trace> {
        let sheet = Sheet::read(text, rules)?;
        let parts = parts(&sheet, rules);
        if parts[0].1.is_empty() {
            let place = parts.get(1).and_then(|it| it.0).map_or(Span::new(0, 0), |it| it.span);
            return Err(
                Error::syntax(place, "expected the configuration that the trace starts from").help(FORM)
            );
        }
        let lines = parts.iter().map(|(arrow, tokens)| line(&sheet, *arrow, tokens, arrow.is_none()));
        Ok(Trace { lines: lines.collect::<Result<_>>()?, abbreviations: sheet.abbreviations.clone() })
    }

    /// Its first line alone.
    pub fn start_of(text: &str, rules: &RuleSet) -> Result<Line> {
        let sheet = Sheet::read(text, rules)?;
        line(&sheet, None, &parts(&sheet, rules)[0].1, true)
    }

    /// The steps that an interpreter printed, one a line, with or without arrows. The first may be the `start` itself.
    #[cfg(feature = "cli")]
    pub fn printed(text: &str, rules: &RuleSet, start: Outcome, marker: &super::Marker) -> Result<Trace> {
        let sheet = Sheet::of_lines(text, rules)?;
        let mut lines =
            vec![Line { span: Span::new(0, 0), has_star: false, labels: Vec::new(), configuration: start }];
        for (at, written) in sheet.lines.iter().enumerate() {
            let arrow = written.tokens.first().copied().filter(Token::is_arrow);
            let read =
                |is_first| line(&sheet, arrow, &written.tokens[usize::from(arrow.is_some())..], is_first);
            let is_the_start = |Line { configuration: first, .. }| {
                marker.is_same_outcome(
                    &Outcome { state: first.state.or(Some(marker.first_state.clone())), ..first },
                    &lines[0].configuration,
                )
            };
            if !(at == 0 && read(true).is_ok_and(is_the_start)) {
                lines.push(read(false)?);
            }
        }
        Ok(Trace { lines, abbreviations: Vec::new() })
    }
}
