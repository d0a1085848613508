//! The programs that a class is marked on.
//!
//! Each has one topic: the basics, one feature, or a mix of all. One on a feature uses little else, so
//! that a fault costs about the share of its own topic.

use rustc_hash::FxHashSet;

use super::templates;
use crate::dialect::features::{self, Features};
use crate::dialect::{Dialect, Profile};
use crate::differential::{Budget, Observed};
use crate::generate::random::Random;
use crate::generate::while_programs;
use crate::lwhile::ast::Program;
use crate::lwhile::state::Start;
use crate::source::{Error, Result, Source};

/// Of a random program on one topic.
const SMALL_SIZE: usize = 3;
const MOST_ATTEMPTS: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Topic {
    Basics,
    Feature(Features),
    Mixed,
    /// The teacher's files.
    Own,
}

impl Topic {
    pub fn name(self) -> &'static str {
        match self {
            Topic::Basics => "basics",
            Topic::Feature(feature) => feature.names().next().unwrap_or_default(),
            Topic::Mixed => "mixed",
            Topic::Own => "own",
        }
    }
}

pub(crate) struct Question {
    pub topic: Topic,
    pub program: Program,
    /// What it is printed in.
    pub(super) dialect: Dialect,
    /// What is sent, with the assignments for any first state.
    pub text: String,
    pub expected: Observed,
}

pub(crate) struct Exam {
    pub dialect: Dialect,
    pub(super) start: Start,
    pub(super) budget: Budget,
    pub questions: Vec<Question>,
}

impl Exam {
    /// `size` is that of the mixed programs.
    pub fn new(
        dialect: Dialect,
        start: &Start,
        budget: Budget,
        (count, seed, size): (u64, u64, usize),
    ) -> Exam {
        let mut exam = Exam { dialect, start: start.clone(), budget, questions: Vec::new() };
        let (topics, mut seen) = (topics(dialect.features), FxHashSet::default());
        let mut asked = vec![0; topics.len()];
        for index in 0..count {
            let (topic, mut random) = (topics[index as usize % topics.len()], Random::new(seed, index));
            let asked = &mut asked[topics.iter().position(|own| *own == topic).unwrap_or(0)];
            let attempts = (0..MOST_ATTEMPTS).filter_map(|attempt| {
                // If no program can be found on this topic, the basics stand in.
                let topic = if attempt < MOST_ATTEMPTS / 2 { topic } else { Topic::Basics };
                *asked += 1;
                exam.question(topic, *asked - 1, while_programs::size_at(attempt, size), &mut random)
            });
            let question = { attempts }.find(|question| seen.insert(question.text.clone()));
            exam.questions.extend(question);
        }
        exam
    }

    /// The templates of a topic come first, and then a few random programs, and so on round.
    fn question(&self, topic: Topic, number: usize, size: usize, random: &mut Random) -> Option<Question> {
        let (course, unset_is_zero) = (self.dialect, self.start.unset_is_zero);
        if topic == Topic::Mixed {
            return self.asked(topic, while_programs::program(random, course, size, unset_is_zero), course);
        }
        let feature = if let Topic::Feature(feature) = topic { feature } else { Features::NONE };
        let templates = templates::of(feature);
        if let Some(template) = templates.get(number % (templates.len() * 3 / 2)) {
            let (program, layout) = templates::filled(template, random);
            let features = (course.features - Features::OF_LAYOUT) | feature | layout;
            return self
                .asked(topic, program, course.with(features))
                .filter(|_| features.is_within(course.features));
        }
        let dividing = if feature == Features::NEGATIVE_DIVISION {
            course.features & Features::DIVIDING
        } else {
            Features::NONE
        };
        let alone = course.with(feature | dividing);
        (0..MOST_ATTEMPTS).find_map(|_| {
            let program = while_programs::program(
                random,
                Dialect { profile: Profile::Core, ..alone },
                SMALL_SIZE,
                unset_is_zero,
            );
            self.asked(topic, program, alone)
        })
    }

    /// Unless it is outside the dialect or beside the topic.
    fn asked(&self, topic: Topic, program: Program, dialect: Dialect) -> Option<Question> {
        let used = features::used_by(&program, &self.start, &self.budget.limits)?;
        let is_on_topic =
            !matches!(topic, Topic::Feature(it) if !(used | dialect.layout_of(&program)).has(it));
        (used.is_within(dialect.features) && is_on_topic).then(|| Question {
            topic,
            dialect,
            text: dialect.sent(&self.start, &dialect.print(&program)),
            expected: Observed::interpreting(&program, &self.start, &self.budget.limits, &mut ()),
            program,
        })
    }

    /// Adds a file of the teacher's, which is sent as it is.
    pub fn add(&mut self, program: &Program, source: &Source, budget: &Budget) -> Result<()> {
        let expected = Observed::interpreting(program, &self.start, &budget.limits, &mut ());
        let why =
            if expected.ending.is_cut_short() { "does not end within the fuel" } else { "prints or reads" };
        if expected.ending.is_cut_short() || program.prints() || program.reads() {
            return Err(Error::usage(format!("`{}` {why}, so it cannot be sent", source.name())));
        }
        let (dialect, program) = (self.dialect, program.clone());
        let text = dialect.prelude(&self.start) + source.text();
        self.questions.push(Question { topic: Topic::Own, program, dialect, text, expected });
        Ok(())
    }
}

/// One round of topics. The basics have three shares, and errors and the mixed programs two.
fn topics(features: Features) -> Vec<Topic> {
    let mut topics: Vec<Topic> = features.each().map(Topic::Feature).collect();
    let is_rich = topics.len() > 8;
    topics.insert(topics.len() / 2, Topic::Basics);
    topics.insert(0, Topic::Basics);
    topics.extend([Topic::Mixed, Topic::Basics]);
    topics.extend(features.has(Features::ERRORS).then_some(Topic::Feature(Features::ERRORS)));
    topics.extend(is_rich.then_some(Topic::Mixed));
    topics
}
