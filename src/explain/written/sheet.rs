//! The lines of written work, without its title and with its abbreviations understood.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::rules::parse::judgements::either;
use crate::rules::parse::phrases::{Names, Syntax};
use crate::rules::parse::tokens::{self, Kind, Token, outermost, span_of};
use crate::rules::term::{Sort, Term};
use crate::rules::{RuleSet, l_while};
use crate::source::limits::{self, deep};
use crate::source::operator::Operator;
use crate::source::{Error, Name, Result, Span};

/// Of a statement with its abbreviations written out.
const MOST_PARTS: usize = 1 << 22;
const TAB: usize = 4;

#[derive(Clone)]
pub(super) struct Line<'t> {
    /// In columns, with any lines that are drawn before it.
    pub indent: usize,
    /// Whether the branch of a tree is drawn to it.
    pub is_a_branch: bool,
    pub tokens: Vec<Token<'t>>,
}

pub(super) struct Sheet<'t> {
    text: &'t str,
    rules: &'t RuleSet,
    pub lines: Vec<Line<'t>>,
    names: FxHashMap<Name, Term>,
    /// The statements that have names, for printing.
    pub abbreviations: Vec<(Term, String)>,
}

type Definitions<'t> = FxHashMap<Name, (Token<'t>, Vec<Token<'t>>)>;

/// How many tokens at the start of a line are the lines of a tree, and whether they end in a branch such as `├─` or `+--`.
fn drawing(tokens: &[Token<'_>]) -> (usize, bool) {
    let count = |from: usize, texts: &[&str]| {
        from + tokens[from..].iter().take_while(|it| texts.contains(&it.text)).count()
    };
    let margin = count(0, &["│", "|"]);
    let is_a_corner = match &tokens[margin..] {
        // Before anything else, these may continue an expression.
        [bullet, next, ..] if matches!(bullet.text, "-" | "*") => {
            matches!(next.text, "⟨" | "<" | "{" | "[" | "∅") || next.sort() == Some(Sort::State)
        }
        [sign, ..] => {
            matches!(sign.text, "├" | "└" | "+" | "`" | "\\" | "•" | "◦" | "▪" | "\u{F0B7}" | "\u{F0A7}")
        }
        [] => false,
    };
    let corner = margin + usize::from(is_a_corner);
    let touches = |at: &usize| *at > 0 && tokens[*at].span.start == tokens[*at - 1].span.end;
    let end = (corner..count(corner, &["─", "-"])).take_while(touches).last().map_or(corner, |last| last + 1);
    if end > corner || corner > margin && tokens[margin].text != "+" { (end, true) } else { (margin, false) }
}

fn lines<'t>(text: &'t str, tokens: &[Token<'t>]) -> Vec<Line<'t>> {
    let is_together =
        |a: &Token<'_>, b: &Token<'_>| !text[a.span.end as usize..b.span.start as usize].contains('\n');
    let line = |all: &[Token<'t>]| {
        let (drawn, is_a_branch) = drawing(all);
        let start = all.get(drawn)?.span.start as usize;
        let before = &text[text[..start].rfind('\n').map_or(0, |end| end + 1)..start];
        let indent =
            before.chars().fold(0, |column, c| if c == '\t' { (column / TAB + 1) * TAB } else { column + 1 });
        let is_a_bar = all.iter().all(|it| {
            matches!(it.text, "-" | "=" | "==" | "─" | "*") || it.text.bytes().all(|it| it == b'_')
        });
        (!is_a_bar || all.len() == 1).then(|| Line { indent, is_a_branch, tokens: all[drawn..].to_vec() })
    };
    tokens.chunk_by(is_together).filter_map(line).collect()
}

/// How many brackets the tokens leave open.
pub(super) fn open_brackets(tokens: &[Token<'_>]) -> i32 {
    tokens.iter().map(Token::opens).sum()
}

/// Whether a line `NAME = …` is one, and not an assignment.
fn is_a_definition(tokens: &[Token<'_>]) -> bool {
    let [name, sign, meaning @ ..] = tokens else { return false };
    let text = |at: usize| meaning.get(at).map_or("", |it| it.text);
    let is_likely = name.text.starts_with(char::is_uppercase)
        || matches!(name.sort(), Some(Sort::Statement | Sort::State));
    let is_a_word = meaning
        .first()
        .is_some_and(|it| it.kind == Kind::Word && !matches!(it.text, "true" | "false" | "not" | "if"));
    name.kind == Kind::Word
        && !outermost(meaning).into_iter().any(|at| meaning[at].is_arrow())
        && match (sign.text, text(0)) {
            ("≜" | "≡", _) | ("=", "" | "skip" | "while" | "do" | "for" | "{" | "[" | "∅") => true,
            ("=", "if" | "(") => {
                meaning.iter().any(|it| matches!(it.text, ":=" | "skip"))
                    || is_likely && meaning.iter().any(|it| it.text.starts_with(char::is_uppercase))
            }
            ("=", _) => {
                is_a_word
                    && (text(1) == ":="
                        || is_likely && (text(1) == "=" || Operator::from_spelling(text(1)).is_none()))
            }
            _ => false,
        }
}

/// Whether a definition goes on with the next line.
fn goes_on(meaning: &[Token<'_>], next: &[Token<'_>]) -> bool {
    let is_unfinished = |last: &Token<'_>| {
        last.kind == Kind::Sign && last.opens() == 0 && !matches!(last.text, "." | "," | "∅")
            || matches!(last.text, "do" | "then" | "else" | "while" | "if")
    };
    open_brackets(meaning) > 0
        || meaning.last().is_none_or(is_unfinished)
        || matches!(next[0].text, ";" | "then" | "else" | "until")
}

fn without_a_stop<'a, 't>(tokens: &'a [Token<'t>]) -> &'a [Token<'t>] {
    if let [rest @ .., last] = tokens
        && matches!(last.text, "." | ",")
    {
        rest
    } else {
        tokens
    }
}

impl<'t> Sheet<'t> {
    /// With no titles and no abbreviations.
    pub fn of_lines(text: &'t str, rules: &'t RuleSet) -> Result<Sheet<'t>> {
        Ok(Sheet {
            text,
            rules,
            lines: lines(text, &tokens::of_text(text)?),
            names: FxHashMap::default(),
            abbreviations: Vec::new(),
        })
    }

    pub fn read(text: &'t str, rules: &'t RuleSet) -> Result<Sheet<'t>> {
        let (mut work, mut definitions, mut depth) =
            (Vec::<Line<'t>>::new(), Vec::<Vec<Token<'t>>>::new(), 0);
        let (mut is_defining, mut is_in_the_legend) = (false, false);
        let mut sheet = Sheet::of_lines(text, rules)?;
        for line in std::mem::take(&mut sheet.lines) {
            let rest = match &line.tokens[..] {
                [word, colon, rest @ ..] if word.text.eq_ignore_ascii_case("where") && colon.text == ":" => {
                    rest
                }
                [word, rest @ ..]
                    if ["where", "let", "and"].iter().any(|it| word.text.eq_ignore_ascii_case(it))
                        && (rest.is_empty() || is_a_definition(rest)) =>
                {
                    rest
                }
                all => all,
            };
            is_in_the_legend |= rest.is_empty() && !work.is_empty();
            match definitions.last_mut().filter(|_| is_defining) {
                _ if rest.is_empty() => {}
                Some(last) if open_brackets(last) > 0 && !is_a_definition(rest) => last.extend(rest),
                _ if depth <= 0 && is_a_definition(rest) => {
                    is_defining = true;
                    definitions.push(rest.to_vec());
                }
                Some(last) if !rest[0].is_arrow() && (is_in_the_legend || goes_on(&last[2..], rest)) => {
                    last.extend(rest)
                }
                _ => {
                    (depth, is_defining) =
                        (if rest[0].is_arrow() { 0 } else { depth } + open_brackets(rest), false);
                    work.push(line);
                }
            }
        }
        sheet.lines = work;
        sheet.define_all(&definitions)?;
        let titles = sheet.lines.iter().take_while(|line| sheet.is_a_title(&line.tokens)).count();
        sheet.lines.drain(..titles.min(sheet.lines.len().saturating_sub(1)));
        Ok(sheet)
    }

    fn is_a_title(&self, tokens: &[Token<'_>]) -> bool {
        let is_of_work =
            |it: &Token<'_>| it.is_arrow() || matches!(it.text, ":=" | "=" | "{" | "⟨" | "[" | ";" | "∅");
        let first = tokens.iter().find(|it| it.opens() == 0 && it.text != "<").unwrap_or(&tokens[0]);
        let begins_work = matches!(first.text, "skip" | "if" | "while" | "do" | "for")
            || self.is_defined(first)
            || self.rules.keywords().iter().any(|it| **it == *first.text);
        let is_headed = first.text.starts_with(char::is_uppercase)
            && tokens.iter().take_while(|it| !is_of_work(it)).any(|it| it.text == ":");
        !begins_work && (is_headed || !tokens.iter().any(is_of_work))
    }

    fn define_all(&mut self, lines: &[Vec<Token<'t>>]) -> Result<()> {
        let (mut unread, mut order) = (Definitions::default(), Vec::new());
        for line in lines {
            let parts = outermost(line)
                .into_iter()
                .filter(|&at| matches!(line[at].text, "," | "and") && is_a_definition(&line[at + 1..]));
            let mut start = 0;
            for end in parts.chain([line.len()]) {
                let (name, meaning) = (line[start], without_a_stop(&line[(start + 2).min(end)..end]));
                if let Some((earlier, _)) = unread.insert(name.plain_name(), (name, meaning.to_vec())) {
                    return Err(Error::syntax(name.span, format!("`{}` is defined twice", name.text))
                        .related(earlier.span, "first as this"));
                }
                order.push(name.plain_name());
                start = end + 1;
            }
        }
        order.iter().try_for_each(|name| self.define(name, &mut unread, &mut FxHashSet::default()))
    }

    /// After those that it mentions, which may stand later.
    fn define(
        &mut self,
        name: &Name,
        unread: &mut Definitions<'t>,
        open: &mut FxHashSet<Name>,
    ) -> Result<()> {
        let Some((token, meaning)) = unread.remove(name) else { return Ok(()) };
        open.insert(name.clone());
        for word in meaning.iter().filter(|it| it.kind == Kind::Word) {
            deep(|| self.define(&word.plain_name(), unread, open))?;
        }
        let (state, is_a_block) = (
            self.syntax().state(&meaning),
            meaning.first().is_some_and(|it| it.text == "{") && token.sort() != Some(Sort::State),
        );
        // `{x := 1}` is a block, unless its name is that of a state.
        let term = match is_a_block
            && token.text.starts_with(char::is_uppercase)
            && meaning.iter().any(|it| it.text == ":=")
        {
            true => either(self.statement(&meaning), || state),
            false => either(state, || self.statement(&meaning)),
        };
        let term = term.map_err(|error| {
            match meaning.iter().find(|it| open.contains(&it.plain_name()) && it.span == error.span()) {
                Some(again) => {
                    Error::syntax(again.span, format!("`{}` is defined in terms of itself", again.text))
                }
                None => error.at(token.span),
            }
        })?;
        if term.size() > MOST_PARTS {
            return Err(
                limits::exceeded("written out, this has more than the limit of 2^22 parts").at(token.span)
            );
        }
        self.abbreviations.extend(term.is_a(Sort::Statement).then(|| (term.clone(), token.text.to_owned())));
        self.names.insert(name.clone(), term);
        open.remove(name);
        Ok(())
    }

    pub fn is_defined(&self, token: &Token<'_>) -> bool {
        token.kind == Kind::Word && self.names.contains_key(&token.plain_name())
    }

    pub fn syntax(&self) -> Syntax<'_> {
        Syntax { constructs: &self.rules.constructs, names: Names::Variables(&self.names) }
    }

    pub fn text_of(&self, tokens: &[Token<'_>]) -> &'t str {
        self.text.get(span_of(tokens).range()).unwrap_or_default()
    }

    /// In the first grammar with the abbreviations, or else as other courses write it.
    pub fn statement(&self, tokens: &[Token<'_>]) -> Result<Term> {
        if let Some(dots) = tokens.iter().find(|it| it.text == "…") {
            return Err(Error::syntax(dots.span, "a part that is left out with `…` cannot be checked")
                .help("`--full` prints everything"));
        } else if tokens.is_empty() {
            return Err(Error::syntax(Span::NONE, "expected a statement here"));
        }
        self.syntax().statement(tokens).or_else(|error| {
            // On one line, and without the lines of a tree that run through it.
            let is_apart = |pair: &[Token<'_>]| pair[0].span.end < pair[1].span.start;
            let spaces = tokens.windows(2).map(|pair| if is_apart(pair) { " " } else { "" }).chain([""]);
            let text: String =
                tokens.iter().zip(spaces).flat_map(|(token, space)| [token.text, space]).collect();
            let program = crate::lwhile::parse::parse(&text).map_err(|_| error.clone())?;
            l_while::program(&program).map_err(|own| Error::syntax(span_of(tokens), own.message()))
        })
    }

    /// Reads the tokens with any name of a rule before or after them taken off, and gives those names too.
    pub fn labelled<T>(
        &self,
        tokens: &[Token<'t>],
        read: impl Fn(&[Token<'t>]) -> Result<T>,
    ) -> Result<(T, Vec<String>)> {
        let tokens = without_a_stop(tokens);
        let (lead, tail) = (self.lead(tokens), self.tail(tokens));
        let mut cuts = vec![(lead, tail), (lead, 0), (0, tail), (0, 0)];
        cuts.retain(|(lead, tail)| lead + tail < tokens.len().max(1));
        cuts.dedup();
        let attempt = |&(lead, tail): &(usize, usize)| {
            let (before, after) = (&tokens[..lead], &tokens[tokens.len() - tail..]);
            let label = |it: &[Token<'_>]| {
                self.text_of(it)
                    .trim_start_matches("by ")
                    .trim_matches(['(', ')', '[', ']', ':', ' ', '-'])
                    .to_owned()
            };
            let labels = [before, after].into_iter().filter(|it| !it.is_empty()).map(label).collect();
            read(&tokens[lead..tokens.len() - tail]).map(|it| (it, labels))
        };
        cuts[1..].iter().fold(attempt(&cuts[0]), |first, cut| either(first, || attempt(cut)))
    }

    /// Whether the tokens can be the name of a rule, with no brackets.
    fn is_a_label(&self, tokens: &[Token<'_>]) -> bool {
        let is_allowed = |it: &Token<'_>| {
            it.kind != Kind::Sign && !it.is_arrow()
                || matches!(it.text, "-" | "," | "+" | "^" | "." | "/" | "⊕" | "?")
        };
        !tokens.is_empty() && tokens.iter().all(is_allowed) && !tokens.iter().any(|it| self.is_defined(it))
    }

    /// How many tokens touch the first, as in `While-True`.
    fn word_length<'a>(mut tokens: impl Iterator<Item = &'a Token<'a>>) -> usize {
        let Some(mut last) = tokens.next() else { return 0 };
        let touches = |next: &&'a Token<'a>| {
            let other = std::mem::replace(&mut last, *next);
            (other.span.end == next.span.start || next.span.end == other.span.start)
                && (next.kind != Kind::Sign || next.text == "-")
                && !next.is_arrow()
        };
        1 + tokens.take_while(touches).count()
    }

    fn lead(&self, tokens: &[Token<'t>]) -> usize {
        let length = match tokens.first() {
            Some(open) if matches!(open.text, "[" | "(") => {
                let close = tokens
                    .iter()
                    .position(|it| it.opens() < 0)
                    .filter(|&close| self.is_a_label(&tokens[1..close]));
                close.map_or(0, |close| close + 1)
            }
            Some(first) if first.kind == Kind::Word => Some(Sheet::word_length(tokens.iter()))
                .filter(|&length| self.is_a_label(&tokens[..length]))
                .filter(|&length| {
                    first.text.starts_with(char::is_uppercase)
                        || tokens.get(length).is_some_and(|next| matches!(next.text, "⟨" | "{" | ":"))
                })
                .unwrap_or(0),
            _ => 0,
        };
        match tokens.get(length).map(|next| (next.kind, next.text)) {
            Some((_, ":")) if length > 0 => length + 1,
            Some((Kind::Word, _) | (_, "⟨" | "<" | "(" | "{" | "[" | "∅")) => length,
            _ => 0,
        }
    }

    fn tail(&self, tokens: &[Token<'t>]) -> usize {
        let start = match tokens.last() {
            Some(close) if matches!(close.text, "]" | ")") => tokens
                .iter()
                .rposition(|it| it.opens() > 0)
                .filter(|&open| self.is_a_label(&tokens[open + 1..tokens.len() - 1])),
            _ => tokens
                .iter()
                .rposition(|it| it.text == "by")
                .filter(|&by| self.is_a_label(&tokens[by + 1..]))
                .or_else(|| {
                    let start = tokens.len() - Sheet::word_length(tokens.iter().rev());
                    Some(start).filter(|&start| {
                        self.is_a_label(&tokens[start..])
                            && tokens[start].text.starts_with(char::is_uppercase)
                    })
                }),
        };
        // After `;` or an operator it is a part of the term.
        let ends_a_term = |at: usize| {
            tokens[at].kind != Kind::Sign
                || tokens[at].opens() < 0
                || matches!(tokens[at].text, ">" | "∅" | "?")
        };
        start
            .filter(|&start| {
                start > 0 && ends_a_term(start - 1) && tokens[start - 1].span.end < tokens[start].span.start
            })
            .map_or(0, |start| tokens.len() - start)
    }
}
