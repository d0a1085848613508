//! Running a pest grammar safely, and finding the first mistake in what it returns.
//!
//! The grammars never fail and hardly backtrack. Where a token is required they offer a second
//! choice that matches nothing, as in `kw_then | no_then`. The first such mark in the parse says
//! what was expected, where, and inside which constructs, which is what a good message needs.

use pest::error::InputLocation;
use pest::iterators::{Pair, Pairs};
use pest::{Parser, RuleType, Token};
use unicode_normalization::UnicodeNormalization;

use super::{Error, Name, Result, Span, limits};
use crate::int::Int;

/// Parses a text whose nesting may be up to `most` levels.
pub(crate) fn run_grammar<P: Parser<R>, R: RuleType>(
    rule: R,
    text: &str,
    most: usize,
) -> Result<Pairs<'_, R>> {
    limits::check_source_size(text.len())?;
    // As the grammar cannot fail, an error means that pest stopped short of overflowing the stack.
    P::parse(rule, text).or_else(|_| limits::on_a_large_stack(|| P::parse(rule, text))).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        limits::too_deep(most).at(Span::new(at, at))
    })
}

/// The place where a parse first went wrong.
pub(crate) struct Mistake<'t, R> {
    pub text: &'t str,
    pub rule: R,
    pub at: usize,
    /// The two tokens before it, the nearer first.
    pub before: [Span; 2],
    /// The constructs around it with their starts, outermost first.
    pub inside: Vec<(R, usize)>,
}

/// `is_mistake` is given each rule and the token before it.
pub(crate) fn first_mistake<'t, R: RuleType>(
    pairs: &Pairs<'t, R>,
    is_mistake: impl Fn(R, &str) -> bool,
) -> Option<Mistake<'t, R>> {
    let text = pairs.get_input();
    let (mut inside, mut before, mut is_leaf) = (Vec::new(), [Span::new(0, 0); 2], false);
    for token in pairs.clone().tokens() {
        match token {
            Token::Start { rule, pos } if is_mistake(rule, &text[before[0].range()]) => {
                return Some(Mistake { text, rule, at: pos.pos(), before, inside });
            }
            Token::Start { rule, pos } => {
                inside.push((rule, pos.pos()));
                is_leaf = true;
            }
            Token::End { pos, .. } => {
                let (_, start) = inside.pop()?;
                if std::mem::take(&mut is_leaf) && start < pos.pos() {
                    before = [Span::new(start, pos.pos()), before[0]];
                }
            }
        }
    }
    None
}

impl<'t, R: RuleType> Mistake<'t, R> {
    /// The text from the mistake on.
    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    pub fn rest_of_line(&self) -> &'t str {
        self.rest().lines().next().unwrap_or_default()
    }

    /// The word, number or symbol that stands there. It is empty at the end of the text.
    pub fn found(&self) -> &'t str {
        first_token(self.rest())
    }

    /// The token after that one.
    pub fn following(&self) -> &'t str {
        first_token(self.rest()[self.found().len()..].trim_start())
    }

    pub fn found_span(&self) -> Span {
        if self.found().is_empty() {
            return self.after_previous();
        }
        Span::new(self.at, self.at + self.found().len())
    }

    pub fn previous(&self) -> &'t str {
        &self.text[self.before[0].range()]
    }

    pub fn after_previous(&self) -> Span {
        Span { start: self.before[0].end, ..self.before[0] }
    }

    pub fn is_on_a_new_line(&self) -> bool {
        self.text[self.before[0].end as usize..self.at].contains('\n')
    }

    /// The first token of the innermost construct.
    pub fn opener(&self) -> Span {
        self.token_at(self.inside.last().map_or(0, |(_, start)| *start))
    }

    pub fn token_at(&self, start: usize) -> Span {
        Span::new(start, start + first_token(&self.text[start..]).len())
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match self.found() {
            "" => "the end of the program".to_owned(),
            token => format!("`{}`", super::render::shortened(token, 40)),
        };
        Error::syntax(self.found_span(), format!("expected {what}, found {found}"))
            .incomplete_if(self.found().is_empty())
    }

    /// For a token that should have closed the construct that `opener` began.
    pub fn unclosed(&self, opener: Span, closer: &str) -> Error {
        let opening = &self.text[opener.range()];
        if self.found().is_empty() {
            return Error::syntax(opener, format!("this `{opening}` is never closed"))
                .incomplete_if(true)
                .label("opened here")
                .related(self.after_previous(), "the program ends here")
                .help(format!("add the `{closer}` that closes it"));
        }
        self.expected(&format!("`{closer}`")).related(opener, format!("this `{opening}` is still open"))
    }
}

fn first_token(text: &str) -> &str {
    const PAIRS: [&str; 21] = [
        ":=", "==", "!=", "<=", ">=", "<>", "&&", "||", "->", "=>", "..", "<-", "+=", "-=", "*=", "++", "--",
        "/=", "%=", "::", "/\\",
    ];
    let is_word = |c: char| c.is_alphanumeric() && !matches!(c, 'λ' | 'Λ') || c == '_';
    let length = match text.chars().next() {
        None => 0,
        Some(first) if is_word(first) => text.find(|c: char| !is_word(c) && c != '\'').unwrap_or(text.len()),
        Some(_) if PAIRS.iter().any(|pair| text.starts_with(pair)) => 2,
        Some(first) => first.len_utf8(),
    };
    &text[..length]
}

pub(crate) fn span_of<R: RuleType>(pair: &Pair<'_, R>) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
}

pub(crate) fn normalized(name: &str) -> Name {
    if name.is_ascii() { name.into() } else { name.nfc().collect::<String>().into() }
}

/// The value of decimal digits, perhaps signed, that a grammar has matched.
pub(crate) fn integer(digits: &str, span: Span) -> Result<Int> {
    // A decimal digit holds more than three bits, so this spares reading a hopeless number.
    let is_hopeless = digits.trim_start_matches(['-', '0']).len() > limits::MAX_INT_BITS / 3;
    let value = if is_hopeless { None } else { Int::parse(digits) };
    value
        .filter(|value| value.bits() <= limits::MAX_INT_BITS)
        .ok_or_else(|| limits::too_many_bits(limits::MAX_INT_BITS).at(span))
}

/// The text of a string literal that stands at `span`, with the escapes `\" \\ \n \t` and `\ddd`, a byte, undone.
pub(crate) fn unescape(literal: &str, span: Span) -> Result<String> {
    let mut text = String::with_capacity(literal.len());
    let mut chars = literal[1..literal.len() - 1].char_indices();
    while let Some((at, c)) = chars.next() {
        text.push(match (c, if c == '\\' { chars.next().map(|(_, c)| c) } else { None }) {
            (_, Some('n')) => '\n',
            (_, Some('t')) => '\t',
            (_, Some(escaped @ ('"' | '\\'))) | (escaped, None) => escaped,
            (_, Some('0'..='2'))
                if let Some(byte) = literal.get(at + 2..at + 5).and_then(|digits| digits.parse().ok()) =>
            {
                chars.nth(1);
                super::bytes::character(byte)
            }
            (_, Some(other)) => {
                let start = span.start as usize + 1 + at;
                let escape = Span::new(start, start + 1 + other.len_utf8());
                return Err(Error::syntax(escape, format!("`\\{other}` is not an escape"))
                    .help(r#"the escapes are `\"`, `\\`, `\n`, `\t`, and a byte from `\000` to `\255`"#));
            }
        });
    }
    Ok(text)
}

/// The parts of a construct, in order. A parse without mistakes has all that its grammar requires.
pub(crate) struct Parts<'t, R: RuleType>(Pairs<'t, R>);

impl<'t, R: RuleType> Parts<'t, R> {
    pub fn of(pair: Pair<'t, R>) -> Self {
        Parts(pair.into_inner())
    }

    pub fn top(pairs: Pairs<'t, R>) -> Self {
        Parts(pairs)
    }

    pub fn take_one(&mut self) -> Pair<'t, R> {
        self.0.next().expect("the grammar requires this part")
    }

    /// Passes over a keyword or a bracket, and takes the part after it.
    pub fn after_token(&mut self) -> Pair<'t, R> {
        self.take_one();
        self.take_one()
    }

    pub fn take_if(&mut self, rule: R) -> Option<Pair<'t, R>> {
        if self.peek_rule() == Some(rule) { self.0.next() } else { None }
    }

    pub fn peek(&self) -> Option<Pair<'t, R>> {
        self.0.peek()
    }

    pub fn peek_rule(&self) -> Option<R> {
        self.0.peek().map(|pair| pair.as_rule())
    }

    /// The remaining parts that were matched by `rule`.
    pub fn all(self, rule: R) -> impl Iterator<Item = Pair<'t, R>> {
        self.0.filter(move |pair| pair.as_rule() == rule)
    }
}

impl<'t, R: RuleType> Iterator for Parts<'t, R> {
    type Item = Pair<'t, R>;

    fn next(&mut self) -> Option<Pair<'t, R>> {
        self.0.next()
    }
}
