//! Reads what the abbreviations of written work stand for: a state, a statement or an expression.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::layout::names::{Cut, cuts, first_read};
use crate::layout::{Abbreviation, Manuscript, Token, plain_name};
use crate::rules::RuleSet;
use crate::rules::parse::judgements::either;
use crate::rules::parse::terms::{BareBodies, NamesAre, TRUTHS, TermReader};
use crate::rules::term::{Sort, Term};
use crate::source::limits::{self, deep};
use crate::source::{Error, Name, Result};

/// Of a statement with its abbreviations written out.
const MOST_PARTS: usize = 1 << 22;

/// What the terms of one piece of work are read with.
pub(super) struct Glossary<'g> {
    pub reader: TermReader<'g>,
    /// The statements that have names, for printing.
    pub statements: Vec<(Term, String)>,
    unread: FxHashMap<Name, &'g Abbreviation<'g>>,
    /// Those that wait for one that they mention.
    open: FxHashSet<Name>,
}

impl<'g> Glossary<'g> {
    pub fn of(work: &'g Manuscript<'g>, rules: &'g RuleSet, bare_bodies: BareBodies) -> Result<Glossary<'g>> {
        let truths = TRUTHS.iter().filter(|(name, _)| !work.variables.contains(name));
        let truths = truths.map(|(name, truth)| (Name::from(*name), vec![Term::Bool(*truth)])).collect();
        let mut reader = TermReader::new(&work.text, &rules.constructs, NamesAre::Variables(truths));
        reader.bare_bodies = bare_bodies;
        let mut glossary = Glossary {
            reader,
            statements: Vec::new(),
            unread: work.abbreviations.iter().map(|it| (plain_name(it.name.text), it)).collect(),
            open: FxHashSet::default(),
        };
        for abbreviation in &work.abbreviations {
            glossary.define(plain_name(abbreviation.name.text))?;
        }
        Ok(glossary)
    }

    /// After those that it mentions, which may stand later.
    fn define(&mut self, key: Name) -> Result<()> {
        let Some(Abbreviation { name, meaning }) = self.unread.remove(&key) else { return Ok(()) };
        self.open.insert(key.clone());
        for word in meaning.iter().filter(|it| it.is_word()) {
            deep(|| self.define(plain_name(word.text)))?;
        }
        let readings = self.readings(name, meaning).map_err(|error| error.at(name.span))?;
        if readings[0].size() > MOST_PARTS {
            return Err(
                limits::exceeded("written out, this has more than the limit of 2^22 parts").at(name.span)
            );
        }
        if readings[0].is_a(Sort::Statement) {
            self.statements.push((readings[0].clone(), name.text.to_owned()));
        }
        self.open.remove(&key);
        if let NamesAre::Variables(known) = &mut self.reader.names {
            known.insert(key, readings);
        }
        Ok(())
    }

    /// One or two.
    fn readings(&self, name: &Token<'_>, meaning: &[Token<'_>]) -> Result<Vec<Term>> {
        let reader = &self.reader;
        // `{x := 1}` is a block if its name has a capital.
        let is_a_block = name.is_capitalised()
            && meaning.first().is_some_and(|it| it.text == "{")
            && meaning.iter().any(|it| it.text == ":=");
        let whole = match is_a_block {
            true => either(reader.statement(meaning), || reader.state(meaning)),
            false => either(reader.state(meaning), || reader.statement(meaning)),
        };
        if let Some(again) =
            meaning.iter().find(|it| it.is_word() && self.open.contains(&plain_name(it.text)))
        {
            let circle =
                |_| Error::syntax(again.span, format!("`{}` is defined in terms of itself", again.text));
            return whole.map(|term| vec![term]).map_err(circle);
        }
        // A name alone is more likely an abbreviation that is not defined.
        match (whole, reader.expression(meaning)) {
            (whole, Ok(Term::Variable(_))) | (whole @ Ok(_), Err(_)) => whole.map(|term| vec![term]),
            (Ok(whole), Ok(expression)) => Ok(vec![whole, expression]),
            (whole, expression) => either(whole, || expression).map(|term| vec![term]),
        }
    }

    /// Reads the tokens, and gives the names of rules that remain before or after what was read.
    pub fn with_names<T>(
        &self,
        tokens: &[Token<'g>],
        read: impl Fn(&[Token<'g>]) -> Result<T>,
    ) -> Result<(T, Vec<String>)> {
        let NamesAre::Variables(known) = &self.reader.names else {
            return read(tokens).map(|it| (it, Vec::new()));
        };
        let is_of_a_term = |it: &Token<'_>| match it.is_word() {
            true => {
                known.contains_key(&plain_name(it.text)) && TRUTHS.iter().all(|(truth, _)| *truth != it.text)
            }
            false => it.text.contains(['=', '<', '>', '≤', '≥', '≠']),
        };
        let cuts = cuts(tokens, |name| !name.iter().any(is_of_a_term));
        let (value, Cut { names, .. }) = first_read(&cuts, |cut| read(cut.term))?;
        let text = |name: &&[Token<'_>]| self.reader.text[crate::layout::span_of(name).range()].to_owned();
        Ok((value, names.iter().map(text).collect()))
    }
}
